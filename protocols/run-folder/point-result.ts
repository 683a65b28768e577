import type { GradeVerdict } from '../../src/analysis/conformity/grade.js';
import type { Conformity } from '../../src/analysis/conformity/methods.js';
import { type AxisPeriod, type PeriodFigures, periodFigures } from '../../src/analysis/period.js';
import type { Budget } from '../../src/analysis/uncertainty/budget.js';
import type { DirectedFigures } from '../../src/analysis/vector/figures.js';
import { writeCsv } from '../../src/formats/csv-writer.js';
import { mean } from '../../src/signal/samples.js';
import type { MeasuredPoint, SkippedPoint } from '../engine/events.js';
import type { PlannedPoint } from '../plan/points.js';
import type { CoilCorrection } from '../sensors/coil-sensors.js';
import type { SensorCorrection } from '../sensors/wound-sensors.js';

/** The figures once a correction and all those before it are made. */
export interface Corrected extends Pick<
  PeriodFigures,
  'lossWPerKg' | 'lossWPerM3' | 'bPeakT' | 'jPeakT' | 'hPeakAPerM'
> {
  correction: 'none' | SensorCorrection | CoilCorrection | 'form-factor' | 'peak';
}

/** One point of a run, as `--json` and results.csv give it. A skipped point has no figures. */
export interface PointResult extends Partial<PeriodFigures>, Partial<DirectedFigures> {
  /** As the instrument made it, which may differ a little from what was asked. */
  frequencyHz: number;
  targetBPeakT?: number;
  targetJPeakT?: number;
  targetHPeakAPerM?: number;
  targetBiasAPerM?: number;
  targetTemperatureC?: number;
  /** Absent for a sine. */
  shape?: string;
  duty?: number;
  fallDuty?: number;
  reversalShare?: number;
  temperatureC?: number;
  biasAPerM?: number;
  repeat?: number;
  /** Of a rotating point, whose other figures are the means of both senses. */
  lossClockwiseWPerKg?: number;
  lossCounterClockwiseWPerKg?: number;
  /** Counter-clockwise less clockwise, over their mean. */
  senseDifferencePercent?: number;
  /** Expanded, 95 %. Per volume only where the density is unknown. */
  lossUncertaintyWPerKg?: number;
  lossUncertaintyWPerM3?: number;
  bPeakUncertaintyT?: number;
  hPeakUncertaintyAPerM?: number;
  /** Brought to the set peak and, for a sine, to its form factor. */
  lossAtTargetWPerKg?: number;
  lossAtTargetWPerM3?: number;
  /** The loss at the target over all measurements of this point, where there are several. */
  repeats?: {
    count: number;
    meanLossWPerKg?: number;
    meanLossWPerM3: number;
    uncertaintyPercent: number;
  };
  /** From the uncorrected figures on. Those that change nothing on this rig are left out. */
  corrections?: Corrected[];
  budget?: Budget;
  conformity?: Conformity;
  grade?: GradeVerdict;
  updates: number;
  periodsOfExcitation?: number;
  converged: boolean;
  skipped?: true;
  /** The codes of the warnings, for scripts. */
  diagnoses: string[];
  warnings: string[];
}

const TARGET_KEYS = { B: 'targetBPeakT', J: 'targetJPeakT', H: 'targetHPeakAPerM' } as const;

const CSV_COLUMNS = [
  ...[
    'frequencyHz',
    'temperatureC',
    'targetBPeakT',
    'targetJPeakT',
    'targetHPeakAPerM',
    'shape',
    'duty',
    'fallDuty',
    'reversalShare',
    'axisRatio',
    'angleDeg',
    'repeat',
  ],
  ...[
    'bPeakT',
    'jPeakT',
    'hPeakAPerM',
    'biasAPerM',
    'lossWPerKg',
    'lossUncertaintyWPerKg',
    'lossClockwiseWPerKg',
    'lossCounterClockwiseWPerKg',
    'lossWPerM3',
    'lossUncertaintyWPerM3',
    'bPeakUncertaintyT',
    'hPeakUncertaintyAPerM',
    'energyJPerM3',
    'coercivityAPerM',
    'remanenceT',
  ],
  ...[
    'apparentPowerVaPerKg',
    'relativePermeability',
    'lagDeg',
    'ripplePercent',
    'formFactor',
    'thdPercent',
    'updates',
    'converged',
  ],
] as const satisfies (keyof PointResult)[];

export function skippedResult(
  point: PlannedPoint,
  { updates, diagnoses }: SkippedPoint,
): PointResult {
  return { ...askedOf(point), updates, converged: false, skipped: true, ...remarksOf(diagnoses) };
}

export function measuredResult(
  point: PlannedPoint,
  measured: MeasuredPoint,
  period: AxisPeriod,
  densityKgPerM3: number | undefined,
): PointResult {
  return resultWith(point, measured, {
    ...periodFigures(period, measured.capture.frequencyHz, densityKgPerM3),
    biasAPerM: point.target.biasAPerM === 0 ? undefined : mean(period.hAPerM),
  });
}

/** The figures of a point, between what was asked of it and how it went. */
export function resultWith(
  point: PlannedPoint,
  { temperatureC, updates, periodsOfExcitation, converged, diagnoses }: MeasuredPoint,
  figures: Partial<PointResult>,
): PointResult {
  return {
    ...askedOf(point),
    temperatureC,
    ...figures,
    updates,
    periodsOfExcitation,
    converged,
    ...remarksOf(diagnoses),
  };
}

export function resultsCsv(results: readonly PointResult[]): string {
  const columns = CSV_COLUMNS.filter((key) => results.some((result) => result[key] !== undefined));
  return writeCsv(
    [...columns, 'warnings'],
    results.map((result) => [...columns.map((key) => result[key]), result.warnings.join(' ')]),
  );
}

function askedOf({
  frequencyHz,
  target,
  rotation,
  temperatureC,
  repeat,
}: PlannedPoint): Pick<PointResult, 'frequencyHz'> & Partial<PointResult> {
  const { shape } = target;
  return {
    frequencyHz,
    [TARGET_KEYS[target.quantity]]: target.peak,
    targetBiasAPerM: target.biasAPerM === 0 ? undefined : target.biasAPerM,
    targetTemperatureC: temperatureC,
    repeat,
    shape: shape.shape === 'sine' ? undefined : shape.shape,
    duty: 'duty' in shape ? shape.duty : undefined,
    fallDuty: shape.shape === 'trapezoid' ? (shape.fallDuty ?? shape.duty) : undefined,
    reversalShare: shape.shape === 'reversal' ? shape.reversalShares[0] : undefined,
    ...(rotation && { axisRatio: rotation.axisRatio, angleDeg: rotation.angleDeg }),
  };
}

function remarksOf(
  diagnoses: MeasuredPoint['diagnoses'],
): Pick<PointResult, 'diagnoses' | 'warnings'> {
  return {
    diagnoses: diagnoses.map(({ code }) => code),
    warnings: diagnoses.map(({ message }) => message),
  };
}
