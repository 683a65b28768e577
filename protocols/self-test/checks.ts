import { mean, rms, withoutMean } from '../../src/signal/samples.js';

export interface SelfTestCheck {
  name: string;
  value: number;
  unit: string;
  /** The largest magnitude that passes. */
  limit: number;
  /** What to do, where the check failed. */
  remedy?: string;
}

/** At a loss angle whose tangent is 10, 0.05° is 0.9 % of the loss. */
const SKEW_LIMIT_DEG = 0.05;
export const DEGREES = 180 / Math.PI;

/** The fundamental of one input in one capture, against the drive. */
export interface Tone {
  volts: number;
  leadDeg: number;
}

interface Findings {
  inputs: number[];
  rangesV: number[];
  amplitudeV: number;
  atRest: Float64Array[];
  captures: Tone[][];
  afterStop: Tone[];
}

export function judge({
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
  const isNoisy = 2 * Math.hypot(...atRest.map(phaseNoiseDeg)) > SKEW_LIMIT_DEG;
  const skewsDeg = Float64Array.from(captures, ([a, b]) => wrapped(a.leadDeg - b.leadDeg));
  const skewRemedy = (remedy: string): string =>
    isNoisy
      ? 'The signal is too weak to show the skew. Disconnect the amplifier, and test again at a larger amplitude.'
      : `Input ${inputs[1]} is out of step with input ${inputs[0]}, which spoils the loss. ${remedy}`;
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
      mean(skewsDeg),
      '°',
      SKEW_LIMIT_DEG,
      skewRemedy(
        "Use cables of one length and polarity, loop an NI board back through a low-pass filter, and update the instrument's firmware.",
      ),
    ),
    check(
      'jitter of that skew',
      rms(withoutMean(skewsDeg)),
      '°',
      SKEW_LIMIT_DEG,
      skewRemedy("It changes from capture to capture, so update the instrument's firmware."),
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
