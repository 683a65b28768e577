import type { InstrumentIdentity } from '../drivers/instrument.js';
import { InputError, MeasurementError } from '../src/errors.js';
import { harmonicsOf } from '../src/signal/harmonics.js';
import { largestMagnitude, mean, rms, tabulate, withoutMean } from '../src/signal/samples.js';
import { rounded } from '../src/text.js';
import { withDevices } from './devices.js';
import { fullScaleV } from './engine/inputs.js';
import { Outputs } from './engine/outputs.js';
import type { TestFile } from './test-file/read.js';
import type { Test } from './test-file/schema.js';

export interface SelfTestCheck {
  name: string;
  value: number;
  unit: string;
  /** The largest magnitude that passes. */
  limit: number;
  /** What to do, where the check failed. */
  remedy?: string;
}

export interface SelfTestReport {
  passed: boolean;
  identity?: InstrumentIdentity;
  frequencyHz: number;
  amplitudeV: number;
  checks: SelfTestCheck[];
  warnings: string[];
}

export interface SelfTestOptions {
  /** Peak. Without it, so little that the current stays within its limit whatever is connected. */
  amplitudeV?: number;
  signal?: AbortSignal;
}

const LOWEST_HZ = 50;
const SAMPLES_PER_PERIOD = 1024;
const PERIODS = 2;
const CAPTURES = 8;
/** At a loss angle whose tangent is 10, 0.05° is 0.9 % of the loss. */
const SKEW_LIMIT_DEG = 0.05;
const DEGREES = 180 / Math.PI;

/** The fundamental of one input in one capture, against the drive. */
interface Tone {
  volts: number;
  leadDeg: number;
}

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
    return outcome.value;
  });
}

async function loopBack(
  test: Test,
  outputs: Outputs,
  options: SelfTestOptions,
): Promise<SelfTestReport> {
  const { instrument } = outputs;
  const { drive, current, secondary } = test.rig.channels;
  const inputs = [current.input, secondary.input];
  if (drive.output >= instrument.outputs || Math.max(...inputs) >= instrument.inputs) {
    throw new InputError(
      `The instrument has ${instrument.outputs} output(s) and ${instrument.inputs} inputs, numbered from 0. Renumber rig.channels.`,
    );
  }
  const mostV = Math.min(
    outputs.limitV,
    ...inputs.map((input) => 0.8 * fullScaleV(instrument, input)),
  );
  const { amplitudeV = Math.min(harmlessDriveV(test), mostV / 2) } = options;
  if (amplitudeV > mostV) {
    throw new InputError(
      `The self-test can play at most ${rounded(mostV)} V on this rig. Lower its amplitude.`,
    );
  }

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

/** With the amplifier left connected and on, even a shorted winding would stay within the limit. */
function harmlessDriveV({ rig }: Test): number {
  const { mode, gain } = rig.amplifier;
  return (rig.limits.currentA * (mode === 'voltage' ? rig.channels.current.shuntOhm : 1)) / gain;
}

interface Findings {
  inputs: number[];
  rangesV: number[];
  amplitudeV: number;
  atRest: Float64Array[];
  captures: Tone[][];
  afterStop: Tone[];
}

function judge({
  inputs,
  rangesV,
  amplitudeV,
  atRest,
  captures,
  afterStop,
}: Findings): SelfTestCheck[] {
  const check = (
    name: string,
    value: number,
    unit: string,
    limit: number,
    remedy: string,
  ): SelfTestCheck => ({
    name,
    value,
    unit,
    limit,
    ...(Math.abs(value) <= limit ? {} : { remedy }),
  });
  const gains = inputs.map((input, i) =>
    check(
      `input ${input}: gain error`,
      100 * (mean(captures.map((tones) => tones[i].volts)) / amplitudeV - 1),
      '%',
      5,
      `Input ${input} does not read what the output plays. Wire the output straight to it, with no divider or 50 Ω load, and check any jumper.`,
    ),
  );
  // Without a signal on both inputs, their phases say nothing.
  if (gains.some(({ remedy }) => remedy !== undefined)) return gains;

  const wrapped = (degrees: number): number => degrees - 360 * Math.round(degrees / 360);
  const worst = (values: number[]): number =>
    values.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
  const phaseNoiseDeg = (volts: Float64Array): number =>
    (DEGREES * rms(withoutMean(volts)) * Math.sqrt(2 / volts.length)) / amplitudeV;
  const isNoisy = 3 * Math.hypot(...atRest.map(phaseNoiseDeg)) > SKEW_LIMIT_DEG;
  return [
    ...gains,
    ...inputs.map((input, i) =>
      check(
        `input ${input}: offset`,
        (100 * mean(atRest[i])) / rangesV[i],
        '% of range',
        5,
        `Input ${input} is far from zero with the output at 0 V. Check the ground connection, and run the instrument's own calibration.`,
      ),
    ),
    check(
      'skew between the inputs',
      worst(captures.map(([first, second]) => wrapped(first.leadDeg - second.leadDeg))),
      '°',
      SKEW_LIMIT_DEG,
      isNoisy
        ? 'The signal is too weak to show the skew. Disconnect the amplifier, and test again at a larger amplitude.'
        : `Input ${inputs[1]} is out of step with input ${inputs[0]}, which spoils the loss. Use cables of one length and polarity, and update the instrument's firmware.`,
    ),
    check(
      'phase between captures',
      worst(captures.map(([first]) => wrapped(first.leadDeg - captures[0][0].leadDeg))),
      '°',
      0.5,
      'Records do not start at one phase of the output. Check the trigger or sync cable.',
    ),
    check(
      'signal left after stop',
      (100 * Math.max(...afterStop.map(({ volts }) => volts))) / amplitudeV,
      '%',
      2,
      'The output plays on after a stop. Do not connect an amplifier until that is mended.',
    ),
  ];
}
