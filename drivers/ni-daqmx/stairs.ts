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
import { checkStairsSuitHCoil, COIL_RATE_PER_BANDWIDTH } from '../common/h-coil-stairs.js';
import type { Clock } from './clock.js';
import type { DaqOptions } from './options.js';

const LOSS_ANGLE_TANGENT = 10;
/** At that loss angle, these are 0.3 % and 0.9 % of the loss. */
const SKEW_DEG = { aimed: 0.018, warned: 0.05 };
/** Read at any place in its stair, a bare output lags by one tick at most. */
const LEAST_FILTERED_LAG_TICKS = 1.5;
const NOISE_MARGIN = 4;
const FILTER_TICKS = 10;
/** Below this the stairs are many, and so long that no one filter would suit every frequency. */
const LOWEST_CHECKED_HZ = 15;
/** A loop-back that carries less of the drive than this is left for its user to judge. */
const LEAST_LOOP_GAIN = 0.05;

type DrivePath = Pick<DaqOptions, 'driveBandwidthHz' | 'hasHCoil'>;

const timeConstantS = (bandwidthHz: number): number => 1 / (2 * Math.PI * bandwidthHz);

/** Stairs of length T are a sawtooth of T/2 in time. A first-order lag τ leaves at most T²/12τ of it. */
function worstSkewS(tickS: number, bandwidthHz: number): number {
  return Math.min(tickS / 2, tickS ** 2 / (12 * timeConstantS(bandwidthHz)));
}

/** The clock rate from which the stairs do no harm. */
export function harmlessRateHz(frequencyHz: number, path: DrivePath): number {
  const { driveBandwidthHz = Infinity, hasHCoil } = path;
  const skewS = SKEW_DEG.aimed / 360 / frequencyHz;
  const tickS = Math.max(2 * skewS, Math.sqrt(12 * timeConstantS(driveBandwidthHz) * skewS));
  return Math.max(1 / tickS, hasHCoil ? COIL_RATE_PER_BANDWIDTH * driveBandwidthHz : 0);
}

function remedy(cornerHz: number): string {
  return `Limit the amplifier's bandwidth to ${roundedDown(cornerHz)} Hz, with a filter at its input if need be, and give it as the option driveBandwidthHz.`;
}

export function checkHCoil(
  clock: Clock,
  { driveBandwidthHz = Infinity, hasHCoil }: DrivePath,
): void {
  if (hasHCoil) checkStairsSuitHCoil(clock, driveBandwidthHz, remedy);
}

/** One sentence at most, about the worst of `clocks`. */
export function stairsWarnings(clocks: readonly Clock[], path: DrivePath): string[] {
  const { driveBandwidthHz = Infinity } = path;
  const skewDegOf = ({ frequencyHz, rateHz }: Clock): number =>
    360 * frequencyHz * worstSkewS(1 / rateHz, driveBandwidthHz);
  const skewDeg = Math.max(...clocks.map(skewDegOf));
  const worst = clocks.find((clock) => skewDegOf(clock) === skewDeg);
  if (worst === undefined || skewDeg <= SKEW_DEG.warned) return [];
  const { frequencyHz, rateHz, ticksPerPeriod } = worst;
  const lossPercent = (100 * LOSS_ANGLE_TANGENT * skewDeg * Math.PI) / 180;
  const cornerHz = (12 * SKEW_DEG.aimed * rateHz ** 2) / (360 * frequencyHz * 2 * Math.PI);
  return [
    `At ${rounded(frequencyHz)} Hz the board's output has ${ticksPerPeriod} stairs a period. They can act as a skew of ${rounded(skewDeg, 2)}°, or ${rounded(lossPercent, 2)} % of the loss at a power factor of ${1 / LOSS_ANGLE_TANGENT}, which the uncertainty does not include. ${remedy(cornerHz)}`,
  ];
}

/** To two digits, so that a user who takes the figure is not warned again. */
function roundedDown(value: number): string {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 1);
  return rounded(unit * Math.floor(value / unit));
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
