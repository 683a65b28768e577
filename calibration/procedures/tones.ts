import { harmlessDriveV } from '../../drivers/rig.js';
import { meanOf, type Uncertain } from '../../src/analysis/uncertainty/uncertain.js';
import { MeasurementError } from '../../src/errors.js';
import { type Harmonics, harmonicsOf, magnitudeOf } from '../../src/signal/harmonics.js';
import { largestMagnitude, tabulate } from '../../src/signal/samples.js';
import { Response } from '../response.js';
import type { CalibrationBench, RawCapture } from './procedure.js';

/** One signal, period by period. */
export type Periods = Harmonics[];

export const PERIODS = 16;
const CURRENT_SHARE = 0.25;
const INPUT_SHARE = 0.4;
/** Small enough that iron left in the circuit shows before it saturates. */
const GROWTH = 1.4;
const MOST_CHANGE = 0.05;

export function sine(amplitudeV: number, length: number): Float64Array {
  return tabulate(length, (i) => amplitudeV * Math.sin((2 * Math.PI * i) / length));
}

/** What each sensor sensed, by the calibration so far. */
export function periodsOf(
  { sensors, calibration }: Pick<CalibrationBench, 'sensors' | 'calibration'>,
  capture: RawCapture,
): Periods[] {
  const { frequencyHz, samplesPerPeriod: length, inputs, volts } = capture;
  return sensors.map((sensor, i) => {
    const response = new Response(sensor, calibration);
    return Array.from({ length: volts[i].length / length }, (_, period) =>
      response.sensed(
        harmonicsOf(volts[i].subarray(period * length, (period + 1) * length)),
        frequencyHz,
        inputs[i],
      ),
    );
  });
}

export function sizeOf(periods: Periods, order = 1): Uncertain {
  return meanOf(periods.map((harmonics) => magnitudeOf(harmonics, order)));
}

/** The complex ratio a/b of one harmonic, with the uncertainty of its mean over the periods. */
export function ratioOf(a: Periods, b: Periods, order = 1): { re: Uncertain; im: Uncertain } {
  const ratios = a.map(({ re, im }, period) => {
    const [bRe, bIm] = [b[period].re[order], b[period].im[order]];
    const power = bRe * bRe + bIm * bIm;
    return [
      (re[order] * bRe + im[order] * bIm) / power,
      (im[order] * bRe - re[order] * bIm) / power,
    ];
  });
  return { re: meanOf(ratios.map(([re]) => re)), im: meanOf(ratios.map(([, im]) => im)) };
}

export function standsClear({ value, standardUncertainty }: Uncertain): boolean {
  return Math.abs(value) > 20 * standardUncertainty;
}

/** Raise a sine through a load without iron to a quarter of the current limit, and record it there. */
export async function recordCurrent(
  bench: CalibrationBench,
  frequencyHz: number,
  drive = 0,
): Promise<{ frequencyHz: number; signals: Periods[]; current: Periods }> {
  const { rig, sensors, rangesV, driveLimitV } = bench;
  const shunt = sensors.indexOf(sensors.filter(({ shuntOhm }) => shuntOhm !== undefined)[drive]);
  const timing = await bench.retime(frequencyHz);
  const harmlessV = Math.min(CURRENT_SHARE * harmlessDriveV(rig), driveLimitV);
  let first: number[] | undefined;
  for (let levelV = harmlessV / 16; ;) {
    await bench.play(sine(levelV, timing.samplesPerPeriod), drive);
    const capture = await bench.capture(4);
    const sizes = periodsOf(bench, capture).map((periods) => sizeOf(periods));
    const currentA = sizes[shunt].value;
    const isFlowing = standsClear(sizes[shunt]);
    if (!isFlowing && levelV >= harmlessV) {
      throw new MeasurementError(
        `No current: the shunt of ${sensors[shunt].signal} shows nothing while the drive plays. Check that the amplifier is on and the circuit closed.`,
      );
    }
    const perVolt = sizes.map((size) =>
      size.value > 200 * size.standardUncertainty ? size.value / levelV : NaN,
    );
    first = perVolt.map((value, i) => (Number.isFinite(first?.[i]) ? (first?.[i] ?? NaN) : value));
    if (first.some((value, i) => Math.abs(perVolt[i] / value - 1) > MOST_CHANGE)) {
      throw new MeasurementError(
        'The signals do not grow in step with the drive, so there is iron in the circuit. Take the specimen out, and check the wiring.',
      );
    }
    const growth = Math.min(
      GROWTH,
      (isFlowing ? driveLimitV : harmlessV) / levelV,
      (CURRENT_SHARE * rig.limits.currentA) / currentA,
      ...capture.volts.map(
        (volts, i) =>
          (INPUT_SHARE * (rangesV.at(-1) ?? capture.inputs[i].rangeV)) / largestMagnitude(volts),
      ),
    );
    if (growth < 1.05 && (isFlowing || levelV * 1.05 < harmlessV)) break;
    levelV = Math.min(levelV * growth * (1 + 1e-9), driveLimitV);
  }
  const signals = periodsOf(bench, await bench.capture(PERIODS));
  return { frequencyHz: timing.frequencyHz, signals, current: signals[shunt] };
}

/** A value this far from what the rig says is a slip in the wiring or the test file, and no error to correct. */
export function checkPlausible(found: number, nominal: number, what: string, remedy: string): void {
  if (Math.abs(found / nominal - 1) <= 0.1) return;
  throw new MeasurementError(
    `${what} came out as ${Number(found.toPrecision(4))}, where ${nominal} was expected. ${remedy}`,
  );
}

/** Where a coil gives a good signal, as near to the test's frequencies as may be. */
export function workingFrequencyHz({ frequenciesHz }: CalibrationBench): number {
  return (
    frequenciesHz.find((frequencyHz) => frequencyHz >= 50) ??
    frequenciesHz[frequenciesHz.length - 1]
  );
}
