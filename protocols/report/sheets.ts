import { valuesOf } from '../../calibration/summary.js';
import { residualsOf } from '../../src/models/loss/predict.js';
import { isOfSimulatedData } from '../../src/report/card-report.js';
import type { ReportPoint } from '../../src/report/points.js';
import { simulatedPointsOf } from '../../src/report/simulation-report.js';
import { curvesOfFiles, pointsOfFiles } from './files-report.js';
import { pointsOfRun, type RunPoint } from './run/points.js';
import { isSimulated } from './simulated.js';
import type { RunSubject, Subject } from './subjects.js';

export type Cell = string | number | boolean | undefined;
type Row = Record<string, Cell>;

/** The first is the results, which is all that a CSV file holds. */
export const SHEET_NAMES = [
  'Points',
  'Curves',
  'Corrections',
  'Budget',
  'Conformity',
  'Calibration',
  'Parameters',
  'Rotating',
  'Profiles',
] as const;
type Sheets = Partial<Record<(typeof SHEET_NAMES)[number], Row[]>>;

/** The columns that a reader looks for first. The rest follow in their own order. */
const LEADING = [
  ...['file', 'point', 'frequencyHz', 'temperatureC', 'bPeakT', 'bPeakUncertaintyT', 'jPeakT'],
  ...[
    'hPeakAPerM',
    'hPeakUncertaintyAPerM',
    'lossWPerKg',
    'lossUncertaintyWPerKg',
    'lossWPerM3',
    'lossUncertaintyWPerM3',
  ],
];

/** One sheet of all subjects together, at full precision. A column with no value is left out. */
export function sheetOf(
  subjects: readonly Subject[],
  name: (typeof SHEET_NAMES)[number],
): { header: string[]; rows: Cell[][] } {
  const rows = subjects.flatMap((subject) =>
    (sheetsOf(subject)[name] ?? []).map((row): Row => ({
      ...row,
      file: row.file ?? (subjects.length === 1 ? undefined : subject.name),
    })),
  );
  const filled = new Set(
    rows.flatMap((row) => Object.keys(row).filter((key) => row[key] !== undefined)),
  );
  const leading = name === 'Points' ? LEADING : ['file'];
  const header = [...new Set([...leading, ...filled])]
    .filter((key) => filled.has(key))
    .sort((a, b) => Number(a === 'warnings') - Number(b === 'warnings'));
  return { header, rows: rows.map((row) => header.map((key) => row[key])) };
}

function scalarsOf(record: object): Row {
  const entries = Object.entries(record).filter(([, value]) =>
    ['string', 'number', 'boolean'].includes(typeof value),
  );
  return Object.fromEntries(entries);
}

function rowOf({ number, warnings, ...figures }: ReportPoint, more: Row = {}): Row {
  return { point: number, ...scalarsOf(figures), ...more, warnings: warnings.join(' ') };
}

function sheetsOf(subject: Subject): Sheets {
  switch (subject.kind) {
    case 'run':
      return runSheets(subject);
    case 'files':
      return {
        Points: pointsOfFiles(subject.analyses).map((point) => rowOf(point)),
        Curves: curvesOfFiles(subject.analyses).flatMap(({ file, frequencyHz, hAPerM, bT }) =>
          bT.map((b, i) => ({ file, frequencyHz, hAPerM: hAPerM[i], bT: b })),
        ),
      };
    case 'card': {
      const { loss, curve, rotational, hysteresis } = subject.card;
      const unitOf = (lossUnit: string): string => (lossUnit === 'W/kg' ? 'WPerKg' : 'WPerM3');
      const simulated = isOfSimulatedData(subject.card) || undefined;
      return {
        Points: loss
          ? residualsOf(loss).map(({ loss: measured, modelLoss, uncertainty, ...point }, i) => ({
              point: i + 1,
              ...point,
              [`loss${unitOf(loss.lossUnit)}`]: measured,
              [`lossUncertainty${unitOf(loss.lossUnit)}`]: uncertainty,
              [`model${unitOf(loss.lossUnit)}`]: modelLoss,
              simulated,
            }))
          : hysteresis?.loops.map((loop, i) => ({ point: i + 1, ...loop, simulated })),
        Curves: curve?.points.map((point) => ({ frequencyHz: curve.frequencyHz, ...point })),
        Parameters: [loss ?? [], rotational ?? []]
          .flat()
          .flatMap(({ model, parameters, intervals, units }) =>
            Object.entries(parameters).map(([name, value]) => {
              const [from95, to95] = name in intervals ? intervals[name] : [];
              return { model, name, value, from95, to95, unit: units[name] };
            }),
          ),
        Rotating: rotational?.points.map(({ loss: measured, uncertainty, ...point }) => ({
          ...point,
          [`loss${unitOf(rotational.lossUnit)}`]: measured,
          [`lossUncertainty${unitOf(rotational.lossUnit)}`]: uncertainty,
        })),
      };
    }
    case 'simulation': {
      const points = simulatedPointsOf(subject.simulation);
      return {
        Points: points.map((point) => {
          const [parts, unit] = point.partsWPerKg
            ? [point.partsWPerKg, 'WPerKg']
            : [point.partsWPerM3, 'WPerM3'];
          return rowOf(point, {
            ...Object.fromEntries(Object.entries(parts).map(([part, loss]) => [part + unit, loss])),
            simulated: true,
          });
        }),
        Profiles: points.flatMap(({ number, frequencyHz, profile }) =>
          profile.depthMm.map((_, layer) => ({
            point: number,
            frequencyHz,
            ...Object.fromEntries(
              Object.entries(profile).map(([key, values]) => [key, values[layer]]),
            ),
          })),
        ),
      };
    }
  }
}

function runSheets(subject: RunSubject): Sheets {
  const points = pointsOfRun(subject);
  const simulated = isSimulated(subject.run.header.instrument) || undefined;
  const ofEach = (itemsOf: (point: RunPoint) => readonly object[] | undefined): Row[] =>
    points.flatMap((point) =>
      (itemsOf(point) ?? []).map((item) => ({ point: point.number, ...scalarsOf(item) })),
    );
  return {
    Points: points.map((point) =>
      rowOf(point, {
        coverageFactor: point.budget?.loss.coverageFactor,
        repeatsMeanWPerKg: point.repeats?.meanLossWPerKg,
        repeatsMeanWPerM3: point.repeats?.meanLossWPerM3,
        repeatsUncertaintyPercent: point.repeats?.uncertaintyPercent,
        conforms: point.conformity?.conforms,
        passesGrade: point.grade?.passes,
        isGradeMarginal: point.grade?.isMarginal,
        simulated,
      }),
    ),
    Corrections: ofEach((point) => point.corrections),
    Budget: ofEach((point) => point.budget?.terms),
    Conformity: ofEach(({ conformity }) =>
      conformity?.requirements.map(({ found, ...requirement }) => ({
        method: conformity.method,
        ...requirement,
        // As a sentence, so that a reader of tables does not take it for a column of numbers.
        remark: found && `found: ${found}`,
      })),
    ),
    Calibration: subject.calibration.flatMap((entry) =>
      valuesOf(entry).map((value) => ({ procedure: entry.procedure, date: entry.date, ...value })),
    ),
  };
}
