import { basename } from 'node:path';
import { withProperties } from '../../src/cards/properties.js';
import { groupedBy } from '../../src/grouping.js';
import type { MagnetisationCurve, MaterialProperties } from '../../src/material-data.js';
import { fitSections, plotSections } from '../../src/report/measured-sections.js';
import {
  frequencyLabel,
  lossQuantity,
  namingFilesIfSeveral,
  type ReportPoint,
} from '../../src/report/points.js';
import { type Block, facts, list, type Report, section } from '../../src/report/report.js';
import {
  FREQUENCY_COLUMN,
  materialFacts,
  sourcesTable,
  spanOf,
  warningsFact,
  warningsOf,
  warningsSection,
} from '../../src/report/sections/common.js';
import { resultTables } from '../../src/report/sections/results.js';
import { abreast, numbers, table, words } from '../../src/report/table.js';
import type { InputAnalysis } from '../inputs/analyze-files.js';

type FileCurve = MagnetisationCurve & { file?: string };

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

function warningsOfFiles(analyses: readonly InputAnalysis[]): string[] {
  return warningsOf(
    analyses.flatMap(({ warnings }) => warnings),
    pointsOfFiles(analyses),
  );
}

/** `given` takes the place of what the files state. */
export async function filesReport(
  analyses: readonly InputAnalysis[],
  given: MaterialProperties,
): Promise<Report> {
  const points = pointsOfFiles(analyses);
  const warnings = warningsOfFiles(analyses);
  const loss = lossQuantity(points);
  const material = sharedMaterialOf(analyses, given);
  const curves = curvesOfFiles(analyses);
  const names = [...new Set(analyses.flatMap((analysis) => analysis.material.name ?? []))];
  // Recordings come one to a file, and belong on one curve. Tables are kept apart, since they may be of two specimens.
  const isEachAlone = analyses.every(({ results }) => results.length <= 1);
  const unnamed = (some: readonly ReportPoint[]): ReportPoint[] =>
    some.map((point) => ({ ...point, file: undefined }));
  const withLoss = points.filter((point) => loss.of(point) !== undefined);
  const isOneSeries = isEachAlone || withLoss.every(({ file }) => file === withLoss[0].file);
  const isUncertain = points.some((point) => loss.uncertaintyOf(point) !== undefined);
  const tables = isEachAlone
    ? resultTables(points)
    : groupedBy(points, ({ file }) => file).flatMap(([file, own]) =>
        resultTables(unnamed(own), { file }),
      );
  return {
    kind: 'Material report',
    title:
      names.join(', ') ||
      fileNameOf(analyses[0]).replace(/\.\w+$/, '') +
        (analyses.length > 1 ? ` and ${analyses.length - 1} more` : ''),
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
      ...materialFacts(material ?? {}),
      warningsFact(warnings),
      [
        'Basis',
        `The files listed under Origin of the data. The bench behind them and its calibration were not assessed, so ${isUncertain ? 'uncertainties are as the files give them, and no conformity is stated' : 'neither an uncertainty nor conformity is stated'}.`,
      ],
    ],
    warnings,
    sections: [
      ...warningsSection(warnings),
      ...plotSections(isEachAlone ? unnamed(points) : points, curves),
      ...(material && isOneSeries ? await fitSections(withLoss, material) : []),
      ...section('Results', ...tables, curvesTable(curves)),
      ...section(
        'Origin of the data',
        sourcesTable(analyses.flatMap(({ sources }) => sources)),
        ...(material
          ? []
          : analyses.map((analysis) =>
              facts(['File', fileNameOf(analysis)], ...materialFacts(analysis.material)),
            )),
        list(
          analyses.flatMap(({ notes }) => notes),
          'The files were read as follows.',
        ),
      ),
    ],
  };
}

/** Nothing where two files state different values. */
function sharedMaterialOf(
  analyses: readonly InputAnalysis[],
  given: MaterialProperties,
): MaterialProperties | undefined {
  const stated = (['densityKgPerM3', 'thicknessM', 'conductivitySPerM'] as const).map((key) => [
    ...new Set(analyses.flatMap(({ material }) => given[key] ?? material[key] ?? [])),
  ]);
  if (stated.some(({ length }) => length > 1)) return undefined;
  const [densityKgPerM3, thicknessM, conductivitySPerM] = stated.map((values) => values.at(0));
  return withProperties({ densityKgPerM3, thicknessM, conductivitySPerM }, {});
}

/** Less those that a reader drew through the file's own points, which the report has anyway. */
export function curvesOfFiles(analyses: readonly InputAnalysis[]): FileCurve[] {
  return analyses.flatMap((analysis) => {
    const peaksAPerM = new Set(analysis.results.map(({ point }) => point.hPeakAPerM));
    return analysis.curves
      .filter(({ hAPerM }) => !hAPerM.every((h) => h === 0 || peaksAPerM.has(h)))
      .map((curve) => ({ ...curve, file: analyses.length > 1 ? fileNameOf(analysis) : undefined }));
  });
}

function curvesTable(curves: readonly FileCurve[]): Block | undefined {
  const listed = curves.filter(({ bT }) => bT.length <= MOST_LISTED_CURVE_POINTS);
  const rows = namingFilesIfSeveral(listed).flatMap(({ hAPerM, bT, ...curve }) =>
    bT.map((b, i) => ({ ...curve, bT: b, hAPerM: hAPerM[i] })),
  );
  const frequencyHz = listed.at(0)?.frequencyHz;
  const at = frequencyHz === undefined ? '' : ` (${frequencyLabel(frequencyHz)})`;
  const whole = table(`The magnetisation curve${listed.length > 1 ? 's' : at}.`, rows, [
    words('File', (row) => row.file),
    ...(listed.length > 1 ? [FREQUENCY_COLUMN] : []),
    numbers('H', 'A/m', (row) => row.hAPerM),
    numbers('B', 'T', (row) => row.bT),
  ]);
  return abreast(whole, rows.some(({ file }) => file) ? 2 : 3);
}
