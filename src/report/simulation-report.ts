import { valueAt } from '../formats/schema-check.js';
import type { SimulatedPoint, Simulation } from '../models/lamination/result.js';
import { capitalised } from '../text.js';
import { brief, significant } from './numbers.js';
import { MAX_SERIES, type Plot } from './plot/plot.js';
import { pairsOf } from './plot/series.js';
import {
  choiceOf,
  frequencyLabel,
  levelsBy,
  lossQuantity,
  type ReportPoint,
  spreadOver,
} from './points.js';
import { type Block, facts, plots, present, type Report, section } from './report.js';
import {
  FREQUENCY_COLUMN,
  NUMBER_COLUMN,
  sourcesTable,
  spanOf,
  warningsFact,
  warningsOf,
  warningsSection,
} from './sections/common.js';
import { inOneLine, settingFacts } from './settings.js';
import { lossSection, permeabilitySection } from './sections/curves.js';
import { loopsSection } from './sections/loops.js';
import { resultTables } from './sections/results.js';
import { numbers, table, words } from './table.js';

type Point = Omit<SimulatedPoint, 'loop'> & ReportPoint;

const PARTS = [
  { key: 'hysteresis', name: 'Hysteresis' },
  { key: 'eddy', name: 'Classical' },
  { key: 'excess', name: 'Excess' },
] as const;
const MAX_PEAKS = 3;
const MAX_PROFILES = 6;
const DEPTH_AXIS = { label: 'Depth below the surface (mm)', scale: 'zero' } as const;

export function simulatedPointsOf({ points }: Simulation): Point[] {
  return points.map(({ loop, ...point }, i) => ({
    ...point,
    number: i + 1,
    loop: { hAPerM: Float64Array.from(loop.hAPerM), bT: Float64Array.from(loop.bT) },
  }));
}

export function simulationReport(simulation: Simulation): Report {
  const { name, sheet, input, sources } = simulation;
  const points = simulatedPointsOf(simulation);
  const warnings = warningsOf([], points);
  const unsettled = points.filter(({ converged }) => !converged).length;
  const peaks = spreadOver(
    levelsBy(points, (point) => point.targetBPeakT ?? point.hPeakAPerM),
    MAX_PEAKS,
  );
  const profiled = spreadOver(points, MAX_PROFILES);
  return {
    kind: 'Simulation',
    title: name,
    alerts: present([
      unsettled > 0 && {
        heading: 'Not converged',
        text: `${unsettled} of the ${points.length} points did not reach the periodic state or the accuracy asked for.`,
      },
    ]),
    verdicts: [],
    facts: [
      [
        'Method',
        'The diffusion equation across the thickness of one sheet. These figures are computed, and none is measured.',
      ],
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
      ['Points', String(points.length)],
      warningsFact(warnings),
    ],
    warnings,
    sections: [
      ...section(
        'Sheet and material',
        facts(
          ...settingFacts(sheet, capitalised),
          ['Waveform', lawOf(valueAt(input, ['waveform']))],
          ['Static law', lawOf(valueAt(input, ['material']))],
          ['Dynamic law', lawOf(valueAt(input, ['dynamics']))],
        ),
      ),
      ...section(
        'Results',
        'B is the mean over the thickness, and H is that at the surface.',
        ...resultTables(points),
        partsTable(points),
      ),
      ...warningsSection(warnings),
      ...loopsSection(points),
      ...lossSection(points),
      ...section(
        'Skin effect',
        plots(...peaks.flatMap(({ items }) => [fluxProfilePlot(items), energyPlot(items)])),
      ),
      ...section(
        'Loss against depth',
        choiceOf(profiled, points, 'points').trim() || undefined,
        plots(...profiled.map(lossProfilePlot)),
      ),
      ...permeabilitySection(points),
      ...section('Origin of the data', sourcesTable(sources)),
    ],
  };
}

/** A law is stated by its name and numbers, or as the path of a card. */
function lawOf(law: unknown): string | undefined {
  if (typeof law === 'string') return `that of the card ${law.replace(/^.*[\\/]/, '')}`;
  if (typeof law !== 'object' || law === null) return undefined;
  return present([
    String(valueAt(law, ['model']) ?? valueAt(law, ['shape'])),
    inOneLine(law, ' = '),
  ]).join(': ');
}

function partsTable(points: readonly Point[]): Block | undefined {
  const loss = lossQuantity(points);
  const shown = (point: Point, perM3: number): number =>
    (perM3 * (loss.of(point) ?? NaN)) / point.lossWPerM3;
  return table(
    'The parts of the loss, and the skin effect.',
    points,
    [
      NUMBER_COLUMN,
      FREQUENCY_COLUMN,
      ...PARTS.map(({ key, name }) =>
        numbers<Point>(name, loss.unit, (point) => shown(point, point.partsWPerM3[key])),
      ),
      numbers('Classical, thin sheet', loss.unit, (point) =>
        shown(point, point.closedFormsWPerM3.thinSheet),
      ),
      numbers(
        'B peak, surface',
        'T',
        (point) => point.surfaceBPeakT,
        (value) => significant(value, 3),
      ),
      numbers(
        'B peak, centre',
        'T',
        (point) => point.centreBPeakT,
        (value) => significant(value, 3),
      ),
      numbers(
        'Numerical error',
        '%',
        (point) => point.numerics?.errorPercent,
        (value) => significant(value, 1),
      ),
      words('Remark', (point) => (point.extrapolated ? 'extrapolated' : undefined)),
    ],
    { note: 'The thin-sheet formula leaves out the skin effect.' },
  );
}

function imposedOn({ targetBPeakT, hPeakAPerM }: Point): string {
  return targetBPeakT === undefined ? `${brief(hPeakAPerM, 3)} A/m` : `${brief(targetBPeakT, 3)} T`;
}

function fluxProfilePlot(points: readonly Point[]): Plot {
  const shown = spreadOver(points, MAX_SERIES);
  return {
    caption: `Peak flux density from the surface to the centre, at ${imposedOn(points[0])}.${choiceOf(shown, points, 'frequencies')}`,
    x: DEPTH_AXIS,
    y: { label: 'Local B peak (T)' },
    series: shown.map(({ frequencyHz, profile }) => ({
      label: frequencyLabel(frequencyHz),
      x: profile.depthMm,
      y: profile.bPeakT,
      style: 'line',
    })),
  };
}

function energyPlot(all: readonly Point[]): Plot | undefined {
  if (all.length < 2) return undefined;
  const points = all.toSorted((a, b) => a.frequencyHz - b.frequencyHz);
  const perCycle = (lossOf: (point: Point) => number): { x: number[]; y: number[] } =>
    pairsOf(
      points,
      (point) => point.frequencyHz,
      (point) => lossOf(point) / point.frequencyHz,
    );
  return {
    caption: `Loss of one cycle and its parts, at ${imposedOn(points[0])}.`,
    x: { label: 'Frequency (Hz)', scale: 'log' },
    y: { label: 'Loss of one cycle (J/m³)', scale: 'log' },
    series: [
      ...partsIn(points).map(({ key, name, colour }) => ({
        label: name.toLowerCase(),
        ...perCycle((point) => point.partsWPerM3[key]),
        style: 'joined' as const,
        colour,
      })),
      {
        label: 'thin-sheet formula',
        ...perCycle((point) => point.closedFormsWPerM3.thinSheet),
        style: 'dashed',
        colour: 1,
      },
      {
        label: 'total',
        ...perCycle((point) => point.lossWPerM3),
        style: 'joined',
        colour: MAX_SERIES - 1,
      },
    ],
  };
}

function lossProfilePlot(point: Point): Plot {
  const { profile, frequencyHz } = point;
  return {
    caption: `Local loss at ${frequencyLabel(frequencyHz)} and ${imposedOn(point)}.`,
    x: DEPTH_AXIS,
    y: { label: 'Local loss (kW/m³)', scale: 'zero' },
    series: partsIn([point]).map(({ key, name, colour }) => ({
      label: name.toLowerCase(),
      x: profile.depthMm,
      y: profile[`${key}WPerM3`].map((loss) => loss / 1000),
      style: 'line',
      colour,
    })),
  };
}

/** Those that the material has: a linear one has no hysteresis. */
function partsIn(points: readonly Point[]): ((typeof PARTS)[number] & { colour: number })[] {
  return PARTS.map((part, colour) => ({ ...part, colour })).filter(({ key }) =>
    points.some((point) => point.partsWPerM3[key] > 1e-6 * point.lossWPerM3),
  );
}
