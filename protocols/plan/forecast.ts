import type { Instrument, Timing } from '../../drivers/instrument.js';
import { type Rig, sensorsOf } from '../../drivers/rig.js';
import { MU0_H_PER_M } from '../../src/constants.js';
import { goalOf } from '../../src/control/goal.js';
import { InputError } from '../../src/errors.js';
import { rounded } from '../../src/text.js';
import { type Diagnosis, diagnosis } from '../engine/diagnoses.js';
import { fullScaleV } from '../engine/inputs.js';
import { watched } from '../engine/watchdog.js';
import { Sensors } from '../sensors.js';
import type { Test } from '../test-file/schema.js';
import { measuringSteps, openingSteps, type Step } from './plan.js';
import { describePoint, type PlannedPoint } from './points.js';
import { timingProblem, wantedTiming } from './timing.js';

/** What can be known of a point before anything is energised. All are peak values, and lower bounds. */
export interface PointForecast {
  point: PlannedPoint;
  secondaryV?: number;
  primaryV?: number;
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

/** That of iron-cobalt: no material polarises further. */
const HIGHEST_SATURATION_T = 2.45;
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
    const { target, frequencyHz } = point;
    const steepness =
      steepnesses.get(target.shape) ??
      goalOf(target, wantedTiming(test.protocol, frequencyHz).samplesPerPeriod).steepness;
    steepnesses.set(target.shape, steepness);
    const problem = timingProblems.get(frequencyHz);
    const certain = needsOf(test, point, steepness);
    const refusal =
      problem === undefined ? refusalOf(test, certain, instrument) : diagnosis('timing', problem);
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
  const wiring = Object.entries(rig.channels).flatMap(([name, channel]) => {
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
  const { amplifier, channels } = test.rig;
  const { geometry, fieldPerAmp } = new Sensors(test);
  const isField = target.quantity === 'H';
  const pastSaturation =
    target.quantity === 'B' && target.peak > HIGHEST_SATURATION_T
      ? (target.peak - HIGHEST_SATURATION_T) / MU0_H_PER_M
      : undefined;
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

function refusalOf(
  test: Test,
  { secondaryV = 0, currentA = 0, driveV = 0 }: Needs,
  instrument?: Instrument,
): Diagnosis | undefined {
  const { limits, channels } = test.rig;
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
  const inputsV = [
    currentA * channels.current.shuntOhm * channels.current.gain,
    secondaryV * channels.secondary.gain,
  ];
  for (const [i, { signal, input }] of sensorsOf(test.rig).slice(0, inputsV.length).entries()) {
    const rangeV = instrument ? fullScaleV(instrument, input) : Infinity;
    if (inputsV[i] > rangeV) {
      return diagnosis(
        'input-clipping',
        `the ${signal} signal would reach ${rounded(inputsV[i], 3)} V on an input of ${rangeV} V. Add a divider and give its gain.`,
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
    return totalS + periods / frequencyHz;
  }, 0);
}
