import { isWinding } from '../../calibration/sensor-sources.js';
import type { Instrument, Timing } from '../../drivers/instrument.js';
import { type Rig, sensorsOf, woundChannelsOf } from '../../drivers/rig.js';
import { HIGHEST_SATURATION_T, MU0_H_PER_M } from '../../src/constants.js';
import { goalOf } from '../../src/control/goal.js';
import { sampled, unitLocusOf } from '../../src/control/vector/locus.js';
import { InputError } from '../../src/errors.js';
import { derivativeOf } from '../../src/signal/harmonics.js';
import { largestMagnitude } from '../../src/signal/samples.js';
import { geometryOf } from '../../src/specimen/specimen.js';
import { rounded } from '../../src/text.js';
import { type Diagnosis, diagnosis } from '../engine/diagnoses.js';
import { fullScaleV } from '../engine/inputs.js';
import { watched } from '../engine/watchdog.js';
import { WoundSensors } from '../sensors/wound-sensors.js';
import type { Test } from '../test-file/schema.js';
import { measuringSteps, openingSteps, type Step } from './plan.js';
import { describePoint, type PlannedPoint, rotationOf } from './points.js';
import { timingProblem, wantedTiming } from './timing.js';

/** What can be known of a point before anything is energised. All are peak values, and lower bounds. */
export interface PointForecast {
  point: PlannedPoint;
  secondaryV?: number;
  primaryV?: number;
  /** At the input of an H coil. */
  hCoilInputV?: number;
  currentA?: number;
  driveV?: number;
  /** Why the bench cannot do it. */
  refusal?: Diagnosis;
}

export interface Forecast {
  steps: Step[];
  points: PointForecast[];
  /** Time under excitation and in soaks. An instrument's own delays and a chamber's ramps come on top. */
  durationS: number;
}

export interface ForecastSources {
  /** Open, and at rest. Without it, only the test's own limits are checked. */
  instrument?: Instrument;
  /** The specimen's H for a peak B, from a curve of a like material. It informs, and never refuses a point. */
  fieldAt?: (bPeakT: number) => number | undefined;
  signal?: AbortSignal;
}

/** How far a real gain may lie above its nominal value. */
const GAIN_MARGIN = 1.3;
const TYPICAL_PERIODS = { zero: 30, probe: 35, demagnetise: 350, measure: 16, 'ramp-down': 3 };
const DESCENT_PERIODS = 170;

export async function forecastOf(
  test: Test,
  points: readonly PlannedPoint[],
  sources: ForecastSources,
): Promise<Forecast> {
  const { instrument, signal } = sources;
  if (instrument !== undefined) checkChannels(test.rig, instrument);
  const timingProblems = new Map<number, string | undefined>();
  for (const frequencyHz of instrument ? new Set(points.map((point) => point.frequencyHz)) : []) {
    timingProblems.set(
      frequencyHz,
      await tryTiming(test, instrument, wantedTiming(test.protocol, frequencyHz), signal),
    );
  }
  const steepnesses = new Map<object, number>();
  const forecasts = points.map((point): PointForecast => {
    const { target, frequencyHz, rotation } = point;
    const problem = timingProblems.get(frequencyHz);
    const refusalFor = (needs: Needs): Diagnosis | undefined =>
      problem === undefined ? refusalOf(test, needs, instrument) : diagnosis('timing', problem);
    if (rotation) {
      const { known, likely } = coilNeedsOf(test, point, sources.fieldAt);
      return { point, ...likely, refusal: refusalFor(known) };
    }
    const steepness =
      steepnesses.get(target.shape) ??
      goalOf(target, wantedTiming(test.protocol, frequencyHz).samplesPerPeriod).steepness;
    steepnesses.set(target.shape, steepness);
    const refusal = refusalFor(needsOf(test, point, steepness));
    return { point, ...needsOf(test, point, steepness, sources.fieldAt), refusal };
  });
  const possible = forecasts
    .filter(({ refusal }) => refusal === undefined)
    .map(({ point }) => point);
  const steps =
    possible.length > 0 ? [...openingSteps(test, possible), ...measuringSteps(test, possible)] : [];
  return { steps, points: forecasts, durationS: durationOf(steps, test) };
}

/** One sentence for points that the bench cannot do, or nothing if it can do them all. */
export function describeRefusals({ points }: Forecast): string | undefined {
  const refused = points.filter(({ refusal }) => refusal !== undefined);
  const first = refused.at(0);
  if (first === undefined) return undefined;
  return `The bench cannot do ${refused.length} of ${points.length} points. At ${describePoint(first.point)}: ${first.refusal?.message ?? ''}`;
}

export function checkChannels(rig: Rig, instrument: Instrument): void {
  const wiring = Object.entries<{ output: number } | { input: number } | undefined>(
    rig.channels,
  ).flatMap(([name, channel]) => {
    if (!channel) return [];
    return 'output' in channel
      ? { key: `${name}.output`, number: channel.output, count: instrument.outputs }
      : { key: `${name}.input`, number: channel.input, count: instrument.inputs };
  });
  const wrong = wiring.find(({ number, count }) => number >= count);
  if (wrong !== undefined) {
    throw new InputError(
      `rig.channels.${wrong.key} is ${wrong.number}, but the instrument has only ${wrong.count}, counted from 0. Check the wiring.`,
    );
  }
}

async function tryTiming(
  { rig }: Test,
  instrument: Instrument | undefined,
  want: Timing,
  signal?: AbortSignal,
): Promise<string | undefined> {
  if (instrument === undefined) return undefined;
  const limitS = rig.instrument.timeoutS;
  await watched(() => instrument.stop(), { what: "The instrument's stop", limitS, signal });
  try {
    return timingProblem(
      want,
      await watched(() => instrument.configure(want), {
        what: "The instrument's configure",
        limitS,
        signal,
      }),
    );
  } catch (error) {
    // A driver says with an InputError that this timing is past its hardware.
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

type Needs = Omit<PointForecast, 'point' | 'refusal'>;

function needsOf(
  test: Test,
  { frequencyHz, target }: PlannedPoint,
  steepness: number,
  fieldAt?: ForecastSources['fieldAt'],
): Needs {
  const { amplifier } = test.rig;
  const channels = woundChannelsOf(test.rig);
  const { geometry, fieldPerAmp } = new WoundSensors(test);
  const isField = target.quantity === 'H';
  const pastSaturation = target.quantity === 'B' ? fieldPastSaturation(target.peak) : undefined;
  const swingAPerM = isField ? target.peak : (pastSaturation ?? fieldAt?.(target.peak));
  const currentA =
    swingAPerM === undefined && target.biasAPerM === 0
      ? undefined
      : ((swingAPerM ?? 0) + Math.abs(target.biasAPerM)) / fieldPerAmp;
  const voltsPerTurn = isField
    ? undefined
    : 2 * Math.PI * frequencyHz * target.peak * steepness * geometry.areaM2;
  const primaryV = voltsPerTurn === undefined ? undefined : voltsPerTurn * geometry.primaryTurns;
  const demand =
    amplifier.mode === 'current'
      ? currentA
      : Math.max(primaryV ?? 0, (currentA ?? 0) * channels.current.shuntOhm);
  return {
    secondaryV: voltsPerTurn === undefined ? undefined : voltsPerTurn * geometry.secondaryTurns,
    primaryV,
    currentA,
    driveV: demand === undefined ? undefined : demand / amplifier.gain,
  };
}

function fieldPastSaturation(bPeakT: number): number | undefined {
  return bPeakT > HIGHEST_SATURATION_T ? (bPeakT - HIGHEST_SATURATION_T) / MU0_H_PER_M : undefined;
}

/** The test does not describe the yokes, so on two axes only the coils' signals can be foreseen. */
function coilNeedsOf(
  { rig, specimen }: Test,
  point: PlannedPoint,
  fieldAt: ForecastSources['fieldAt'],
): { known: Needs; likely: Needs } {
  const { frequencyHz, target } = point;
  const { secondaryTurns, areaM2 } = geometryOf(specimen);
  const unitRates = sampled(
    unitLocusOf(rotationOf(point)).map((axis) => derivativeOf(axis, frequencyHz)),
  );
  const perSecond = Math.max(...unitRates.map((rate) => largestMagnitude(rate)));
  const voltsPerField = Math.max(
    ...sensorsOf(rig).map(
      ({ areaTurnsM2 = 0, gain }) => MU0_H_PER_M * areaTurnsM2 * gain * perSecond,
    ),
  );
  const needsAt = (fieldAPerM: number | undefined): Needs => ({
    secondaryV: secondaryTurns * areaM2 * target.peak * perSecond,
    hCoilInputV: fieldAPerM && fieldAPerM * voltsPerField,
  });
  const leastAPerM = fieldPastSaturation(target.peak);
  return { known: needsAt(leastAPerM), likely: needsAt(leastAPerM ?? fieldAt?.(target.peak)) };
}

function refusalOf(
  test: Test,
  { secondaryV = 0, currentA = 0, driveV = 0, hCoilInputV = 0 }: Needs,
  instrument?: Instrument,
): Diagnosis | undefined {
  const { limits } = test.rig;
  if (currentA > limits.currentA) {
    return diagnosis(
      'current-limit',
      `the point needs at least ${rounded(currentA, 3)} A, more than the limit of ${limits.currentA} A. Lower the peak, or add primary turns.`,
    );
  }
  const limitV = Math.min(limits.driveV, instrument?.outputRangeVolts ?? Infinity);
  if (driveV > GAIN_MARGIN * limitV) {
    return diagnosis(
      'drive-limit',
      `the point needs about ${rounded(driveV, 3)} V of drive, more than the limit of ${limitV} V. Use more amplifier gain or fewer primary turns.`,
    );
  }
  for (const sensor of sensorsOf(test.rig)) {
    const { signal, input, gain, shuntOhm } = sensor;
    const inputV = isWinding(sensor)
      ? secondaryV * gain
      : shuntOhm === undefined
        ? hCoilInputV
        : currentA * shuntOhm * gain;
    const rangeV = instrument ? fullScaleV(instrument, input) : Infinity;
    if (inputV > rangeV) {
      return diagnosis(
        'input-clipping',
        `the ${signal} signal would reach ${rounded(inputV, 3)} V on an input of ${rangeV} V. Add a divider and give its gain.`,
      );
    }
  }
  return undefined;
}

function durationOf(steps: readonly Step[], { protocol }: Test): number {
  let frequencyHz = 1;
  return steps.reduce((totalS, step) => {
    if (step.kind === 'soak') return totalS + protocol.soak.timeS;
    if (step.kind !== 'ramp-down')
      frequencyHz = step.kind === 'measure' ? step.point.frequencyHz : step.frequencyHz;
    const periods =
      step.kind === 'ramp-down' && step.demagnetises ? DESCENT_PERIODS : TYPICAL_PERIODS[step.kind];
    const senses =
      step.kind === 'measure' && (step.point.rotation?.axisRatio ?? protocol.locus) ? 2 : 1;
    return totalS + (senses * periods) / frequencyHz;
  }, 0);
}
