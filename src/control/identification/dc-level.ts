import {
  added,
  clamp,
  extent,
  largestMagnitude,
  mean,
  median,
  tabulate,
} from '../../signal/samples.js';
import { chordOf, tipOf, type Trace } from './trace.js';

const MIDLINE_BINS = 12;
/** Inputs are not more linear than this share of their signal. */
const INPUT_LINEARITY = 3e-5;

/** One tip is saturating and the other is not. */
export function isLopsided(trace: Trace): boolean {
  const [upper, lower] = [tipOf(trace, 1), tipOf(trace, -1)];
  const chord = chordOf(trace);
  const [soft, stiff] = [Math.min(upper.slope, lower.slope), Math.max(upper.slope, lower.slope)];
  return chord > 0 && stiff > 2.5 * Math.max(soft, chord);
}

/**
 * The true zero of the current input. Zeroing with the output off cannot find it, because the
 * amplifier's offset drives a real current then. But DC flux makes a loop lopsided, and an input's
 * offset does not.
 */
export class CurrentZero {
  aPerM = 0;
  /** What the input read with the output at zero, and has had taken off since. */
  readAtRestAPerM = NaN;
  private variance = Infinity;

  get uncertaintyAPerM(): number {
    return Math.sqrt(this.variance);
  }

  /** `expected` is the field that a centred loop would need, and `slopes` its change per tesla of DC flux. */
  learn(measured: Trace, expected: Float64Array, slopes: Float64Array): void {
    const half = expected.length / 2;
    const evenPart = (values: Float64Array): Float64Array =>
      tabulate(half, (i) => (values[i] + values[i + half]) / 2);
    const [misfit, slope] = [evenPart(added(measured.hAPerM, expected, -1)), evenPart(slopes)];
    const chord = chordOf(measured);

    // misfit = zero + DC flux·slope, by least squares that trusts the steep part of the loop most.
    const gentle = Math.max(median(slope), chord / 10);
    const weights = slope.map((value) => (Math.abs(value) + gentle) ** -2);
    const totalWeight = mean(weights);
    const weightedMean = (valueAt: (i: number) => number): number =>
      mean(tabulate(half, (i) => valueAt(i) * weights[i])) / totalWeight;
    const [meanSlope, meanMisfit] = [weightedMean((i) => slope[i]), weightedMean((i) => misfit[i])];
    const spread = weightedMean((i) => (slope[i] - meanSlope) ** 2);
    const fluxT = weightedMean((i) => (slope[i] - meanSlope) * misfit[i]) / spread;
    const zero = meanMisfit - fluxT * meanSlope;
    const scatter = weightedMean((i) => (misfit[i] - zero - fluxT * slope[i]) ** 2);
    // What is left is partly smooth, so it counts as few independent samples; and the slopes are only a model's.
    const variance =
      scatter / 32 +
      (0.2 * (mean(measured.hAPerM) - zero)) ** 2 +
      (INPUT_LINEARITY * largestMagnitude(expected)) ** 2;
    if (Number.isFinite(variance)) this.blend(zero, variance);
  }

  /** Far off centre no model of the loop holds, but zero field is still where the loop is steepest. */
  learnFromLopsided({ fluxT, hAPerM, amplitudeT }: Trace): void {
    const [sums, travels] = [new Float64Array(MIDLINE_BINS), new Float64Array(MIDLINE_BINS)];
    for (let i = 0, before = fluxT.length - 1; i < fluxT.length; before = i++) {
      const bin = clamp(
        Math.floor(((fluxT[i] / amplitudeT + 1) * MIDLINE_BINS) / 2),
        0,
        MIDLINE_BINS - 1,
      );
      // Weighting by travel gives both branches the same say, so that the loop's width cancels.
      const travelT = Math.abs(fluxT[i] - fluxT[before]);
      sums[bin] += travelT * hAPerM[i];
      travels[bin] += travelT;
    }
    const midline = sums.map((sum, bin) => sum / travels[bin]).filter(Number.isFinite);
    const rises = tabulate(midline.length - 2, (bin) => midline[bin + 2] - midline[bin]);
    const steepest = rises.indexOf(extent(rises).min);
    const steepestAPerM = midline[steepest + 1];
    // If the steep part lies outside the loop, suspect once that all that was read at rest was real current.
    const direction = steepestAPerM - mean(hAPerM);
    const isSuspect =
      (steepest === 0 || steepest === rises.length - 1) &&
      (-this.readAtRestAPerM - steepestAPerM) * direction > 0;
    this.aPerM = isSuspect ? -this.readAtRestAPerM : steepestAPerM;
    if (isSuspect) this.readAtRestAPerM = NaN;
    this.variance = (0.2 * (mean(hAPerM) - this.aPerM)) ** 2;
  }

  private blend(zero: number, variance: number): void {
    // Errors repeat from one loop to the next and offsets drift, so old knowledge fades, and yields to a clear dissent.
    const prior = Math.max(1.3 * this.variance, (zero - this.aPerM) ** 2 - 9 * variance);
    const gain = prior === Infinity ? 1 : prior / (prior + variance);
    this.aPerM += gain * (zero - this.aPerM);
    this.variance = gain * variance;
  }
}
