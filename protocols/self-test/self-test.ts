import { isWinding } from '../../calibration/sensor-sources.js';
import type { InstrumentIdentity } from '../../drivers/instrument.js';
import { harmlessDriveV, outputsOf, type Rig, sensorsOf } from '../../drivers/rig.js';
import { InputError, MeasurementError, messageOf } from '../../src/errors.js';
import { harmonicsOf } from '../../src/signal/harmonics.js';
import { largestMagnitude, tabulate } from '../../src/signal/samples.js';
import { rounded } from '../../src/text.js';
import { withDevices } from '../devices.js';
import { fullScaleV } from '../engine/inputs.js';
import { Outputs } from '../engine/outputs.js';
import type { TestFile } from '../test-file/read.js';
import type { Test } from '../test-file/schema.js';
import { DEGREES, judge, type SelfTestCheck, type Tone } from './checks.js';

interface SelfTestReport {
  passed: boolean;
  identity?: InstrumentIdentity;
  frequencyHz: number;
  amplitudeV: number;
  checks: SelfTestCheck[];
  warnings: string[];
}

interface SelfTestOptions {
  /** Peak. Without it, so little that the current stays within its limit whatever is connected. */
  amplitudeV?: number;
  signal?: AbortSignal;
}

const LOWEST_HZ = 50;
const SAMPLES_PER_PERIOD = 1024;
const PERIODS = 2;
const CAPTURES = 8;

/** Test a bench whose drive output is wired straight to its inputs. The amplifier is never enabled. */
export function runSelfTest(
  testFile: TestFile,
  options: SelfTestOptions = {},
): Promise<SelfTestReport> {
  const { signal = new AbortController().signal } = options;
  return withDevices(testFile, { signal }, async ({ instrument }) => {
    const outputs = new Outputs(instrument, undefined, testFile.test.rig, signal, () => undefined);
    const [outcome] = await Promise.allSettled([loopBack(testFile.test, outputs, options)]);
    const unsafe = await outputs.makeSafe();
    if (unsafe !== undefined) throw new MeasurementError(unsafe);
    if (outcome.status === 'rejected') throw outcome.reason;
    await outputs.call('rewire', 0, async () => instrument.rewire?.('specimen'));
    return outcome.value;
  }).catch((error: unknown) => {
    const isAbort = signal.aborted && !(error instanceof MeasurementError);
    throw isAbort ? new MeasurementError(messageOf(signal.reason)) : error;
  });
}

/** The first drive, and the inputs of the first shunt and the first flux winding. */
export function loopedChannelsOf(rig: Rig): { output: number; inputs: number[] } {
  const sensors = sensorsOf(rig);
  return {
    output: outputsOf(rig)[0],
    inputs: [sensors[0].input, sensors[sensors.findIndex(isWinding)].input],
  };
}

async function loopBack(
  test: Test,
  outputs: Outputs,
  options: SelfTestOptions,
): Promise<SelfTestReport> {
  const { instrument } = outputs;
  const { output, inputs } = loopedChannelsOf(test.rig);
  if (output >= instrument.outputs || Math.max(...inputs) >= instrument.inputs) {
    throw new InputError(
      `The instrument has ${instrument.outputs} output(s) and ${instrument.inputs} inputs, numbered from 0. Renumber rig.channels.`,
    );
  }
  const mostV = Math.min(
    outputs.limitV,
    ...inputs.map((input) => 0.8 * fullScaleV(instrument, input)),
  );
  const { amplitudeV = Math.min(harmlessDriveV(test.rig), mostV / 2) } = options;
  if (amplitudeV > mostV) {
    throw new InputError(
      `The self-test can play at most ${rounded(mostV)} V on this rig. Lower its amplitude.`,
    );
  }

  await outputs.rest();
  await outputs.call('rewire', 0, async () => instrument.rewire?.('loop-back'));
  // Skew matters most at the highest frequency.
  const { frequencyHz, samplesPerPeriod } = await outputs.configure({
    frequencyHz: Math.max(LOWEST_HZ, largestMagnitude(test.protocol.frequenciesHz ?? [0])),
    samplesPerPeriod: SAMPLES_PER_PERIOD,
  });
  const fittingV =
    instrument.selectableRangesVolts?.filter((rangeV) => rangeV >= 1.2 * amplitudeV) ?? [];
  for (const input of fittingV.length > 0 ? inputs : []) {
    await outputs.call('setInputRange', 2, async () =>
      instrument.setInputRange?.(input, Math.min(...fittingV)),
    );
  }
  const acquire = async (): Promise<Float64Array[]> => {
    const record = await outputs.call('acquire', PERIODS + 2, () => instrument.acquire(PERIODS));
    return inputs.map((input) => record[input]);
  };
  const tonesOf = (record: Float64Array[]): Tone[] =>
    record.map((volts, i) => {
      const { re, im } = harmonicsOf(volts);
      const lateDeg = 360 * frequencyHz * (instrument.inputDelaysS?.[inputs[i]] ?? 0);
      return {
        volts: Math.hypot(re[PERIODS], im[PERIODS]),
        leadDeg: DEGREES * Math.atan2(re[PERIODS], -im[PERIODS]) - lateDeg,
      };
    });

  await outputs.play(new Float64Array(samplesPerPeriod));
  const atRest = await acquire();
  await outputs.play(
    tabulate(samplesPerPeriod, (k) => amplitudeV * Math.sin((2 * Math.PI * k) / samplesPerPeriod)),
  );
  await acquire();
  const captures: Tone[][] = [];
  while (captures.length < CAPTURES) captures.push(tonesOf(await acquire()));
  await outputs.rest();
  const afterStop = tonesOf(await acquire());

  const rangesV = inputs.map((input) => instrument.inputRangeVolts[input]);
  const checks = judge({ inputs, rangesV, amplitudeV, atRest, captures, afterStop });
  return {
    passed: checks.every(({ remedy }) => remedy === undefined),
    identity: instrument.identity,
    frequencyHz,
    amplitudeV,
    checks,
    warnings: [...(instrument.warnings ?? [])],
  };
}
