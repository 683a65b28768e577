/**
 * The output is a staircase, and behind a fast amplifier so is the secondary's voltage. The inputs
 * share the output's clock, so each is read at the same place in every stair. That looks like a
 * skew against the smooth current, which no averaging removes and no drive can cancel: only shorter
 * stairs or a slower amplifier make it smaller.
 */

import { InputError } from '../../src/errors.js';
import { harmonicsOf, magnitudeOf } from '../../src/signal/harmonics.js';
import { median, tabulate } from '../../src/signal/samples.js';
import { rounded } from '../../src/text.js';
import type { Clock } from './clock.js';

/** At a loss angle whose tangent is 10, these are 0.3 % and 0.9 % of the loss. */
const SKEW_DEG = { aimed: 0.018, warned: 0.05 };
/** Read at any place in its stair, a bare output lags by one tick at most. */
const LEAST_FILTERED_LAG_TICKS = 1.5;
const NOISE_MARGIN = 4;
const FILTER_TICKS = 10;
/** Below this the stairs are many, and so long that no one filter would suit every frequency. */
const LOWEST_CHECKED_HZ = 15;
/** A loop-back that carries less of the drive than this is left for its user to judge. */
const LEAST_LOOP_GAIN = 0.05;

const timeConstantS = (bandwidthHz: number): number => 1 / (2 * Math.PI * bandwidthHz);

/** Stairs of length T are a sawtooth of T/2 in time. A first-order lag τ leaves at most T²/12τ of it. */
function worstSkewS(tickS: number, bandwidthHz = Infinity): number {
  return Math.min(tickS / 2, tickS ** 2 / (12 * timeConstantS(bandwidthHz)));
}

/** The clock rate from which the stairs do no harm. */
export function harmlessRateHz(frequencyHz: number, bandwidthHz = Infinity): number {
  const skewS = SKEW_DEG.aimed / 360 / frequencyHz;
  return 1 / Math.max(2 * skewS, Math.sqrt(12 * timeConstantS(bandwidthHz) * skewS));
}

export function stairsSkewDeg({ frequencyHz, rateHz }: Clock, bandwidthHz?: number): number {
  return 360 * frequencyHz * worstSkewS(1 / rateHz, bandwidthHz);
}

export function stairsWarning(clock: Clock, bandwidthHz?: number): string | undefined {
  const skewDeg = stairsSkewDeg(clock, bandwidthHz);
  if (skewDeg <= SKEW_DEG.warned) return undefined;
  const lossPercent = (10 * 100 * skewDeg * Math.PI) / 180;
  const tickS = 1 / clock.rateHz;
  const cornerHz = (12 * SKEW_DEG.aimed) / (360 * clock.frequencyHz * 2 * Math.PI * tickS ** 2);
  return `At ${rounded(clock.frequencyHz)} Hz the board's output has ${clock.ticksPerPeriod} stairs a period. They can act as a skew of ${rounded(skewDeg, 2)}°, or ${rounded(lossPercent, 2)} % of the loss at a power factor of 0.1, which the uncertainty does not include. Limit the amplifier's bandwidth to ${rounded(cornerHz, 2)} Hz, with an RC filter at its input if need be, and give it as the option driveBandwidthHz.`;
}

/** Through a bare wire the inputs would show the stairs' skew, and a calibration would store it as theirs. */
export function checkLoopBackIsFiltered(
  driveV: Float64Array,
  inputs: readonly Float64Array[],
  clock: Clock,
): void {
  const { samplesPerPeriod, ticksPerPeriod, rateHz } = clock;
  if (clock.frequencyHz < LOWEST_CHECKED_HZ) return;
  const ticksPerRad = ticksPerPeriod / (2 * Math.PI);
  const drive = harmonicsOf(driveV);
  const driveSizeV = magnitudeOf(drive, 1);
  const isBare = (volts: Float64Array, input: number): boolean => {
    const read = harmonicsOf(volts.subarray(-samplesPerPeriod));
    const lagRad = Math.atan2(
      drive.im[1] * read.re[1] - drive.re[1] * read.im[1],
      drive.re[1] * read.re[1] + drive.im[1] * read.im[1],
    );
    const sizeV = magnitudeOf(read, 1);
    const noiseV = median(tabulate(read.re.length, (order) => magnitudeOf(read, order)));
    const lagTicks = lagRad * ticksPerRad + clock.inputDelaysS[input] * rateHz;
    const doubtTicks = ((NOISE_MARGIN * noiseV) / sizeV) * ticksPerRad;
    return (
      sizeV > LEAST_LOOP_GAIN * driveSizeV &&
      Math.abs(lagTicks) + doubtTicks < LEAST_FILTERED_LAG_TICKS
    );
  };
  if (driveSizeV === 0 || !inputs.some(isBare)) return;
  throw new InputError(
    `The loop-back carries the bare stairs of the board's output, which would pass for a skew between the inputs. Feed it through an RC low-pass filter, such as 1 kΩ and ${rounded((1e6 * FILTER_TICKS) / rateHz, 1)} nF.`,
  );
}
