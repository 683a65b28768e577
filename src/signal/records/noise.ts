import { harmonicsOf, magnitudeOf, synthesize, weighted } from '../harmonics.js';
import { median, rms, tabulate } from '../samples.js';

const SAMPLED = 20_000;
// The median magnitude of a normal variable, and the gain of a fourth difference for white noise.
const MEDIAN_OVER_SIGMA = 0.6745;
const FOURTH_DIFFERENCE_GAIN = Math.sqrt(70);
const FEWEST_SAMPLES_TO_FILTER = 48;

/** The rms of white noise on a signal. A smooth wave adds little to it, and so do a few edges. */
export function noiseOf(values: Float64Array): number {
  return median(fourthDifferences(values)) / MEDIAN_OVER_SIGMA;
}

/** Noise, together with the error of sampling a switching edge early or late. */
export function roughnessOf(values: Float64Array): number {
  // A single spike or splice is no roughness.
  const differences = fourthDifferences(values).sort();
  return rms(differences.subarray(0, Math.max(1, differences.length - 5)));
}

function fourthDifferences(values: Float64Array): Float64Array {
  const count = values.length - 4;
  if (count < 1) return new Float64Array(1);
  const stride = Math.ceil(count / SAMPLED);
  return tabulate(Math.ceil(count / stride), (index) => {
    const i = index * stride;
    return (
      Math.abs(
        values[i] + values[i + 4] - 4 * (values[i + 1] + values[i + 3]) + 6 * values[i + 2],
      ) / FOURTH_DIFFERENCE_GAIN
    );
  });
}

/** The smallest step between two values: a converter's code, or the last printed digit. */
export function resolutionOf(values: Float64Array): number {
  // Stepping by the golden ratio cannot fall into step with the period.
  const sorted = (
    values.length <= SAMPLED
      ? values.slice()
      : tabulate(SAMPLED, (i) => values[Math.floor(((i * 0.6180339887) % 1) * values.length)])
  ).sort();
  const floor = 1e-7 * (sorted[sorted.length - 1] - sorted[0]);
  let smallest = Infinity;
  for (let i = 1; i < sorted.length; i++) {
    const step = sorted[i] - sorted[i - 1];
    if (step > floor && step < smallest) smallest = step;
  }
  return smallest < Infinity ? smallest : 0;
}

/**
 * One period without the high harmonics that hold nothing but noise. Noise leaves the loss alone,
 * but it inflates a peak and scatters a zero crossing.
 */
export function withoutNoise(period: Float64Array): Float64Array {
  const { length } = period;
  if (length < FEWEST_SAMPLES_TO_FILTER) return period;
  const harmonics = harmonicsOf(period);
  const floor = (2 * noiseOf(period)) / Math.sqrt(length);
  // The mean of a band shows a weak, broad spectrum, as of a peaky current, that no one line does.
  let highest = harmonics.re.length - 1;
  const isSignal = (order: number): boolean => {
    const band = Math.min(order, 8);
    let power = 0;
    for (let k = order - band + 1; k <= order; k++) power += magnitudeOf(harmonics, k) ** 2;
    return power / band > (3 * floor) ** 2;
  };
  while (highest > 1 && !isSignal(highest)) highest--;
  const kept = Math.ceil(1.25 * highest);
  if (kept >= harmonics.re.length / 2) return period;
  return synthesize(
    weighted(harmonics, (order) => (order <= kept ? 1 : 0)),
    length,
  );
}
