import { median, tabulate } from '../samples.js';

/** Samples with their instants, or with the interval at which they follow from time zero. */
interface TimedSamples {
  values: Float64Array;
  timeS: Float64Array | number;
}

interface Clock {
  startS: number;
  endS: number;
  intervalS: number;
  isEven: boolean;
}

const BLOCKS = 32;
// Rounded times scatter about a straight line; a lost row or a varying step bends away from it.
const MAX_BEND_SAMPLES = 0.1;
const MAX_SKEW_SAMPLES = 0.02;
const MAX_RESAMPLED = 2 ** 22;

/** Puts channels on one even time base. Undefined if they do not overlap in time. */
export function evenlySampled(
  series: readonly TimedSamples[],
): { channels: Float64Array[]; intervalS: number; isResampled: boolean } | undefined {
  const clocks = series.map(clockOf);
  const intervalS = Math.min(...clocks.map((clock) => clock.intervalS));
  const startS = Math.max(...clocks.map((clock) => clock.startS));
  const spanS = Math.min(...clocks.map((clock) => clock.endS)) - startS;
  if (!(intervalS > 0 && spanS >= 4 * intervalS && spanS < Infinity)) return undefined;
  const longest = Math.max(MAX_RESAMPLED, ...series.map(({ values }) => 1.02 * values.length));
  const stepS = Math.max(intervalS, spanS / longest);
  const length = Math.floor(spanS / stepS + MAX_SKEW_SAMPLES) + 1;

  let isResampled = false;
  const channels = series.map(({ values, timeS }, index) => {
    const clock = clocks[index];
    const offset = (startS - clock.startS) / clock.intervalS;
    const drift = length * (stepS / clock.intervalS - 1);
    const first = Math.round(offset);
    const isInStep = Math.abs(offset - first) + Math.abs(drift) <= MAX_SKEW_SAMPLES;
    if (clock.isEven && isInStep && first + length <= values.length)
      return values.subarray(first, first + length);
    isResampled = true;
    const instantAt = (i: number): number =>
      clock.isEven || typeof timeS === 'number' ? clock.startS + i * clock.intervalS : timeS[i];
    let before = 0;
    return tabulate(length, (i) => {
      const atS = startS + i * stepS;
      while (before < values.length - 2 && instantAt(before + 1) <= atS) before++;
      const gapS = instantAt(before + 1) - instantAt(before);
      const share = gapS > 0 ? (atS - instantAt(before)) / gapS : 0;
      return values[before] + share * (values[before + 1] - values[before]);
    });
  });
  return { channels, intervalS: stepS, isResampled };
}

/** Printed times are rounded, so the interval is the slope of a line through all of them. */
function clockOf({ values: { length }, timeS }: TimedSamples): Clock {
  if (typeof timeS === 'number') {
    return { startS: 0, endS: (length - 1) * timeS, intervalS: timeS, isEven: true };
  }
  const middle = (length - 1) / 2;
  const roughS = (timeS[length - 1] - timeS[0]) / (length - 1);
  const offAt = (i: number): number => timeS[i] - timeS[0] - i * roughS;
  let [sum, moment] = [0, 0];
  for (let i = 0; i < length; i++) {
    sum += offAt(i);
    moment += (i - middle) * offAt(i);
  }
  const tiltS = (12 * moment) / (length * (length * length - 1));
  const intervalS = roughS + tiltS;
  const startS = timeS[0] + sum / length - middle * tiltS;

  const blockLength = Math.max(Math.min(8, Math.floor(length / 4)), Math.ceil(length / BLOCKS));
  let [bendS, scatterS, printStepS] = [0, 0, Infinity];
  for (let from = 0; from < length; from += blockLength) {
    const start = Math.min(from, length - blockLength);
    let total = 0;
    for (let i = start; i < start + blockLength; i++) {
      const residualS = timeS[i] - startS - i * intervalS;
      total += residualS;
      scatterS = Math.max(scatterS, Math.abs(residualS));
      if (i > 0 && timeS[i] > timeS[i - 1])
        printStepS = Math.min(printStepS, timeS[i] - timeS[i - 1]);
    }
    bendS = Math.max(bendS, Math.abs(total / blockLength));
  }
  // Times printed coarser than the interval repeat, and scatter by more than it.
  const isCoarse = timeS.some((instant, i) => instant === timeS[i - 1]);
  const isEven = isCoarse
    ? bendS <= scatterS / 4
    : bendS <= MAX_BEND_SAMPLES * intervalS && scatterS <= 0.7 * printStepS + 0.1 * intervalS;
  if (isEven) return { startS, endS: startS + (length - 1) * intervalS, intervalS, isEven };
  return {
    startS: timeS[0],
    endS: timeS[length - 1],
    intervalS: finestUsefulStep(timeS, roughS),
    isEven,
  };
}

/** With a few rows lost, the old grid keeps every sample. A solver's own steps need a finer one. */
function finestUsefulStep(timeS: Float64Array, meanStepS: number): number {
  const stride = Math.ceil(timeS.length / 10_000);
  const steps = tabulate(
    Math.floor((timeS.length - 1) / stride),
    (i) => timeS[i * stride + 1] - timeS[i * stride],
  );
  const usualS = median(steps);
  const usualCount = steps.filter((step) => Math.abs(step - usualS) < 0.2 * usualS).length;
  const spanS = timeS[timeS.length - 1] - timeS[0];
  if (usualCount < 0.97 * steps.length) return spanS / (16 * (timeS.length - 1));
  let count = 0;
  for (let i = 1; i < timeS.length; i++) count += Math.round((timeS[i] - timeS[i - 1]) / usualS);
  return count > 0 ? spanS / count : meanStepS;
}
