import { loopFigures } from '../../analysis/loop.js';
import { InputError, MeasurementError } from '../../errors.js';
import type { OperatingPoint } from '../../material-data.js';
import { bisect } from '../../signal/bisection.js';
import { amplitude, extent, tabulate } from '../../signal/samples.js';
import { rounded } from '../../text.js';
import { describePoint, operatingPointOf } from '../loss/points.js';
import type { FluxWaveform, Prediction } from '../loss/predict.js';
import { shapeOf, shapeOfPoint } from '../loss/waveform/shape.js';
import { settle } from './cycle.js';
import { dynamicFieldOf } from './dynamics.js';
import { type Conditions, type Energies, lossesOf, reasonsOutside } from './prediction.js';
import { type HysteresisSection, staticModelOf } from './section.js';

export interface LoopPrediction extends Prediction {
  jPeakT: number;
  hPeakAPerM: number;
  coercivityAPerM?: number;
  remanenceT?: number;
  relativePermeability: number;
  /** The middle of B's range, and the mean of H over time. */
  biasT: number;
  biasAPerM: number;
  /** Where dB/dt jumps so does H, and two samples share an instant. */
  loop: { timeS: number[]; hAPerM: number[]; bT: number[] };
}

/** At most one of them: `biasT` is added to B, and `biasAPerM` shifts B until H has that mean. */
export interface Bias {
  biasT?: number;
  biasAPerM?: number;
}

interface Response extends Energies {
  loop: LoopPrediction['loop'];
  meanAPerM: number;
  maxRateTPerS: number;
  isPeriodic: boolean;
}

const SINE_CORNERS = 720;
const STEPS_PER_SWING = 200;
const LEAST_STEPS = 1000;
const MAX_STEPS = 4_000_000;
/** Above any core material's: more is a slip of the unit. */
const MAX_FLUX_T = 10;
/** A negative area within this share of B·H is the rounding of a loop that has none. */
const GAIN_SHARE = 1e-3;

/** H(t), the loop and the loss in the periodic state, reached from the demagnetised one. */
export function predictLoop(
  section: HysteresisSection,
  at: OperatingPoint | FluxWaveform,
  options: Conditions & Bias = {},
): LoopPrediction {
  const { frequencyHz } = at;
  const given = 'bT' in at ? at : waveformOf(at);
  const phases = Array.from(given.timeS, (timeS) => (timeS - given.timeS[0]) * frequencyHz);
  const shape = shapeOf(phases, given.bT);
  const respond = (offsetT: number): Response =>
    responseTo(
      section,
      frequencyHz,
      shape.phases,
      Float64Array.from(given.bT, (b) => b + offsetT),
    );
  const { min, max } = extent(given.bT);
  const offsetT =
    options.biasAPerM === undefined
      ? (options.biasT ?? 0)
      : offsetFor(
          options.biasAPerM,
          (offset) => respond(offset).meanAPerM,
          -(max + min) / 2,
          section.saturationT,
        );
  const [bPeakT, biasT] = [(max - min) / 2, (max + min) / 2 + offsetT];
  const maxBT = bPeakT + Math.abs(biasT);
  if (!(maxBT <= MAX_FLUX_T))
    throw new InputError(`B reaches ${rounded(maxBT)} T, which no core does. Check its unit.`);

  const response = respond(offsetT);
  if (!Number.isFinite(response.staticJPerM3 + response.dynamicJPerM3))
    throw new MeasurementError(
      `The model gives no finite loss at ${describePoint({ frequencyHz, bPeakT })}. Stay nearer its data.`,
    );
  const { loop, maxRateTPerS } = response;
  if (response.isPeriodic && response.staticJPerM3 < -GAIN_SHARE * bPeakT * amplitude(loop.hAPerM))
    throw new MeasurementError(
      `The ${section.law.model} model gives a negative hysteresis loss at ${describePoint({ frequencyHz, bPeakT })}. Use the play model, whose loops always dissipate.`,
    );
  const outside = reasonsOutside(section, { frequencyHz, bPeakT, maxBT, maxRateTPerS });
  const minorLoops = shape.loops.length - 1;
  const warnings = [...outside];
  const hasNoMemory = section.law.model === 'jiles-atherton' || section.law.model === 'slope-table';
  const isBiased = Math.abs(biasT) > 0.05 * bPeakT;
  if (section.law.model === 'preisach' && isBiased) {
    warnings.push(
      "Preisach's minor loops are congruent and those of a steel are not, so the loss under a bias is rough. Compare it with play.",
    );
  }
  if (hasNoMemory && (minorLoops > 0 || isBiased)) {
    warnings.push(
      `The ${section.law.model} model forgets its turning points, so minor and biased loops drift and their loss is rough. Play and Preisach close them.`,
    );
  }
  if (!response.isPeriodic) warnings.push('The loop still drifts from one period to the next.');
  if ((at.temperatureC ?? options.temperatureC) !== undefined)
    warnings.push('A hysteresis model knows no temperature: this is at that of its data.');
  return {
    ...('bT' in at
      ? { frequencyHz, minorLoops }
      : operatingPointOf({ ...at, temperatureC: undefined })),
    ...loopFigures({ hAPerM: Float64Array.from(loop.hAPerM), bT: Float64Array.from(loop.bT) }),
    bPeakT,
    biasT,
    biasAPerM: response.meanAPerM,
    ...lossesOf(section, frequencyHz, response, options),
    extrapolated: outside.length > 0,
    warnings,
    loop,
  };
}

function waveformOf(point: OperatingPoint): FluxWaveform {
  const { frequencyHz, bPeakT } = point;
  if (!(frequencyHz > 0 && bPeakT > 0))
    throw new InputError(
      `There is no loop at ${describePoint(point)}. Give a frequency and a flux density above zero.`,
    );
  const shape = shapeOfPoint(point);
  const phases = shape
    ? Array.from(shape.phases).slice(0, -1)
    : tabulate(SINE_CORNERS, (i) => i / SINE_CORNERS);
  return {
    frequencyHz,
    timeS: Array.from(phases, (phase) => phase / frequencyHz),
    bT: Array.from(
      phases,
      (phase, i) => bPeakT * (shape ? shape.levels[i] : Math.sin(2 * Math.PI * phase)),
    ),
  };
}

/** The mean of H rises with the offset of B. */
function offsetFor(
  biasAPerM: number,
  meanAt: (offsetT: number) => number,
  centredT: number,
  saturationT: number,
): number {
  const [leastT, mostT] = [centredT - 2 * saturationT, centredT + 2 * saturationT];
  if (!(meanAt(leastT) < biasAPerM && biasAPerM < meanAt(mostT)))
    throw new InputError(`A bias of ${biasAPerM} A/m is far past saturation. Check its unit.`);
  const { low, high } = bisect((offsetT) => meanAt(offsetT) < biasAPerM, leastT, mostT, 26);
  return (low + high) / 2;
}

/** `phases` has one more than `cornersT`, and ends at 1. Each straight piece is summed by Simpson's rule. */
function responseTo(
  section: HysteresisSection,
  frequencyHz: number,
  phases: ArrayLike<number>,
  cornersT: Float64Array,
): Response {
  const count = cornersT.length;
  const model = staticModelOf(section);
  const dynamicAt = dynamicFieldOf(section.dynamics);
  const { start, isPeriodic } = settle(model, cornersT);
  const { min, max } = extent(cornersT);
  const changeAt = (i: number): number => cornersT[(i + 1) % count] - cornersT[i % count];
  const rateAt = (i: number): number =>
    (changeAt(i) * frequencyHz) / (phases[(i % count) + 1] - phases[i % count]);
  const sums = { staticJPerM3: 0, dynamicJPerM3: 0, squaredRate: 0, meanAPerM: 0, maxRateTPerS: 0 };
  const loop: Response['loop'] = { timeS: [], hAPerM: [], bT: [] };
  const record = (phase: number, bT: number, hAPerM: number): void => {
    loop.timeS.push(phase / frequencyHz);
    loop.bT.push(bT);
    loop.hAPerM.push(hAPerM);
  };
  const stepsOf = (i: number): number =>
    Math.max(
      1,
      Math.ceil(
        Math.min((STEPS_PER_SWING * Math.abs(changeAt(i))) / (max - min), MAX_STEPS / count),
      ),
      Math.round(LEAST_STEPS * (phases[i + 1] - phases[i])),
    );

  let staticAPerM = model.fieldAt(cornersT[start]);
  let firstAt = 0;
  for (let corner = start; corner < start + count; corner++) {
    const i = corner % count;
    if (i === 0) firstAt = loop.bT.length;
    const [rate, steps] = [rateAt(i), stepsOf(i)];
    const [stepT, stepPhase] = [changeAt(i) / steps, (phases[i + 1] - phases[i]) / steps];
    const endT = cornersT[(i + 1) % count];
    for (let step = 0; step < steps; step++) {
      const fromT = cornersT[i] + step * stepT;
      const toT = step + 1 === steps ? endT : fromT + stepT;
      record(phases[i] + step * stepPhase, fromT, staticAPerM + dynamicAt(fromT, rate));
      const fromAPerM = staticAPerM;
      const middleAPerM = model.fieldAt((fromT + toT) / 2);
      staticAPerM = model.fieldAt(toT);
      model.moveTo(toT);
      const meanStaticAPerM = (fromAPerM + 4 * middleAPerM + staticAPerM) / 6;
      const dynamicAPerM = dynamicAt((fromT + toT) / 2, rate);
      sums.staticJPerM3 += meanStaticAPerM * stepT;
      sums.dynamicJPerM3 += dynamicAPerM * stepT;
      sums.meanAPerM += (meanStaticAPerM + dynamicAPerM) * stepPhase;
    }
    sums.squaredRate += rate * changeAt(i);
    sums.maxRateTPerS = Math.max(sums.maxRateTPerS, Math.abs(rate));
    const isJump = Math.abs(rateAt(i + 1) - rate) > 0.2 * frequencyHz * (max - min);
    if (isJump) record(phases[i + 1], endT, staticAPerM + dynamicAt(endT, rate));
  }
  const fromZero = (values: number[]): number[] =>
    values.slice(firstAt).concat(values.slice(0, firstAt));
  return {
    ...sums,
    isPeriodic,
    loop: { timeS: fromZero(loop.timeS), hAPerM: fromZero(loop.hAPerM), bT: fromZero(loop.bT) },
  };
}
