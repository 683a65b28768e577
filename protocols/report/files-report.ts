import { basename } from 'node:path';
import { fitSections, plotSections } from '../../src/report/measured-sections.js';
import { lossQuantity, type ReportPoint } from '../../src/report/points.js';
import { facts, list, present, type Report, section } from '../../src/report/report.js';
import {
  materialFacts,
  sourcesTable,
  spanOf,
  warningsFact,
  warningsOf,
  warningsSection,
} from '../../src/report/sections/common.js';
import { resultTables } from '../../src/report/sections/results.js';
import { numbers, table, words } from '../../src/report/table.js';
import type { InputAnalysis } from '../inputs/analyze-files.js';

/** A curve with more points is a recording, and the plot shows it better. */
const MOST_LISTED_CURVE_POINTS = 200;

/** The files of a capture are joined by a plus. */
export function fileNameOf({ file }: InputAnalysis): string {
  return file
    .split(' + ')
    .map((path) => basename(path))
    .join(' + ');
}

export function pointsOfFiles(analyses: readonly InputAnalysis[]): ReportPoint[] {
  const isSeveral = analyses.filter(({ results }) => results.length > 0).length > 1;
  return analyses
    .flatMap((analysis) =>
      analysis.results.map(({ point, ...traces }) => ({
        ...point,
        ...traces,
        file: isSeveral ? fileNameOf(analysis) : undefined,
      })),
    )
    .map((point, i) => ({ ...point, number: i + 1 }));
}

export function warningsOfFiles(analyses: readonly InputAnalysis[]): string[] {
  return warningsOf(
    analyses.flatMap(({ warnings }) => warnings),
    pointsOfFiles(analyses),
  );
}

export async function filesReport(analyses: readonly InputAnalysis[]): Promise<Report> {
  const points = pointsOfFiles(analyses);
  const warnings = warningsOfFiles(analyses);
  const loss = lossQuantity(points);
  const stated = <Key extends keyof InputAnalysis['material']>(
    key: Key,
  ): NonNullable<InputAnalysis['material'][Key]>[] =>
    [...new Set(analyses.flatMap(({ material }) => material[key] ?? []))] as NonNullable<
      InputAnalysis['material'][Key]
    >[];
  const [densities, thicknesses, conductivities] = [
    stated('densityKgPerM3'),
    stated('thicknessM'),
    stated('conductivitySPerM'),
  ];
  const isOneMaterial = [densities, thicknesses, conductivities].every(({ length }) => length <= 1);
  const material = {
    densityKgPerM3: densities.at(0),
    thicknessM: thicknesses.at(0),
    conductivitySPerM: conductivities.at(0),
  };
  const curves = analyses.flatMap((analysis) =>
    analysis.curves.map((curve) => ({
      ...curve,
      file: analyses.length > 1 ? fileNameOf(analysis) : undefined,
    })),
  );
  const curvePoints = curves
    .filter(({ bT }) => bT.length <= MOST_LISTED_CURVE_POINTS)
    .flatMap((curve) => curve.bT.map((bT, i) => ({ curve, bT, hAPerM: curve.hAPerM[i] })));
  // Recordings come one to a file, and belong on one curve. Tables are set apart, since they may be of two specimens.
  const isEachAlone = analyses.every(({ results }) => results.length <= 1);
  const plotted = isEachAlone ? points.map((point) => ({ ...point, file: undefined })) : points;
  const isFitted =
    isOneMaterial &&
    (isEachAlone ||
      new Set(points.filter((point) => loss.of(point) !== undefined).map(({ file }) => file))
        .size === 1);
  const isUncertain = points.some((point) => loss.uncertaintyOf(point) !== undefined);
  return {
    kind: 'Report on measured data',
    title:
      stated('name').join(', ') ||
      fileNameOf(analyses[0]) + (analyses.length > 1 ? ` and ${analyses.length - 1} more` : ''),
    alerts: [],
    verdicts: [],
    facts: [
      ['Points', points.length > 0 ? String(points.length) : undefined],
      [
        'Frequency',
        spanOf(
          points.map((point) => point.frequencyHz),
          'Hz',
        ),
      ],
      [
        'B peak',
        spanOf(
          points.map((point) => point.bPeakT),
          'T',
        ),
      ],
      [
        'Temperature',
        spanOf(
          points.map((point) => point.temperatureC),
          '°C',
        ),
      ],
      ...(isOneMaterial ? materialFacts(material) : []),
      warningsFact(warnings),
      [
        'Basis',
        `The figures come from the files listed at the end, which say nothing of their bench or its calibration. ${isUncertain ? 'Uncertainties are as those files state them.' : 'So no uncertainty is stated, and no conformity.'}`,
      ],
    ],
    warnings,
    sections: [
      ...plotSections(plotted, curves),
      ...(isFitted ? await fitSections(points, material) : []),
      ...section(
        'Results',
        ...(points.length > 0 ? resultTables(points) : []),
        table<(typeof curvePoints)[number]>(
          'The magnetisation curves.',
          [
            words('File', ({ curve }) => curve.file),
            numbers('f', 'Hz', ({ curve }) => curve.frequencyHz, String),
            numbers('H', 'A/m', (row) => row.hAPerM),
            numbers('B', 'T', (row) => row.bT),
          ],
          curvePoints,
          { groupOf: ({ curve }) => curve },
        ),
      ),
      ...warningsSection(warnings),
      ...section(
        'Origin of the data',
        sourcesTable(analyses.flatMap(({ sources }) => sources)),
        ...present(
          analyses.map(
            (analysis) =>
              !isOneMaterial &&
              facts(['File', fileNameOf(analysis)], ...materialFacts(analysis.material)),
          ),
        ),
        'The files were read as follows.',
        list(analyses.flatMap(({ notes }) => notes)),
      ),
    ],
  };
}
