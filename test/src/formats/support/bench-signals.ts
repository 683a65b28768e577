import type { Recording } from '../../../../src/analysis/files/recording.js';
import { resolutionOf } from '../../../../src/signal/records/noise.js';
import { Random } from '../../../../src/signal/random.js';
import { amplitude, tabulate } from '../../../../src/signal/samples.js';
import type { Geometry } from '../../../../src/specimen/geometry.js';

/** The core of examples/data/recordings/specimen.yaml. */
export const CORE: Geometry = {
  pathLengthM: 0.2,
  areaM2: 50e-6,
  primaryTurns: 120,
  secondaryTurns: 90,
  senses: 'B',
  convention: 'given',
  densityKgPerM3: 7650,
};
export const SHUNT_OHM = 2;

export interface Bench {
  frequencyHz?: number;
  samplesPerPeriod?: number;
  periods?: number;
  /** Where in the period the record starts, from 0 to 1. */
  phase?: number;
  flux?: 'sine' | 'triangle' | 'third harmonic' | 'pwm';
  /** Carrier cycles in a period of three-level PWM. */
  carrier?: number;
  /** The peak of the saturating part of H over that of its linear part. */
  peakiness?: number;
  /** The rms of the noise, and the offset, as shares of each channel's peak. */
  noise?: number;
  offset?: number;
  bits?: number;
  /** The amplitude at a time in periods. */
  envelope?: (periods: number) => number;
  seed?: number;
}

const B_PEAK_T = 1.2;
const FINE = 16;

/** dB/dt over 2πf·B, against time in periods. */
function rateOf({ flux = 'sine', carrier = 21 }: Bench): (x: number) => number {
  const cos = (x: number) => Math.cos(2 * Math.PI * x);
  if (flux === 'triangle') return (x) => (cos(x) >= 0 ? 2 : -2) / Math.PI;
  if (flux === 'third harmonic') return (x) => cos(x) - 1.5 * cos(3 * x);
  if (flux === 'sine') return cos;
  return (x) => {
    const ramp = 2 * Math.abs(((carrier * x) % 1) - 0.5);
    return 0.8 * Math.abs(cos(x)) > ramp ? Math.sign(cos(x)) / 0.8 : 0;
  };
}

/**
 * Volts from a specimen with H = a·B + b·B⁹ + d·dB/dt. Only the last term loses energy, so the
 * true loss is d·⟨Ḃ²⟩: closed forms for each flux, and for PWM the mean of |cos| over the depth.
 */
export function benchSignals(bench: Bench = {}) {
  const { frequencyHz = 49.87, samplesPerPeriod = 333.7, periods = 3.6, phase = 0.13 } = bench;
  const { flux = 'sine', peakiness = 0.5, noise = 0, offset = 0, bits, seed = 1 } = bench;
  const rate = rateOf(bench);
  const peakRate = 2 * Math.PI * frequencyHz * B_PEAK_T;
  const viscosity = 40 / peakRate;
  const meanSquare = {
    sine: 1 / 2,
    triangle: 4 / Math.PI ** 2,
    'third harmonic': 3.25 / 2,
    pwm: 2 / (0.8 * Math.PI),
  };
  const length = Math.round(periods * samplesPerPeriod);
  const envelope = bench.envelope ?? (() => 1);

  // The integral starts from a zero of B, a whole period before the record.
  const steps = FINE * samplesPerPeriod;
  const lead = Math.round((1 + phase) * steps);
  let integral = 0;
  let fine = 0;
  const shape = tabulate(length, (i) => {
    for (; fine < lead + i * FINE; fine++)
      integral += (2 * Math.PI * rate((fine + 0.5) / steps)) / steps;
    return integral;
  });
  const at = (i: number) => (lead + i * FINE) / steps;
  const level = (i: number) => envelope(i / samplesPerPeriod);
  const bT = tabulate(length, (i) => B_PEAK_T * level(i) * shape[i]);
  const induced = tabulate(length, (i) => peakRate * level(i) * rate(at(i)));
  const hAPerM = bT.map(
    (b, i) => 100 * (b / B_PEAK_T + peakiness * (b / B_PEAK_T) ** 9) + viscosity * induced[i],
  );

  const random = new Random(seed);
  const digitised = (values: Float64Array, factor: number) => {
    const peak = amplitude(values) * factor;
    const code = bits === undefined ? 0 : (2.6 * peak) / 2 ** bits;
    return values.map((value) => {
      const volts = value * factor + peak * (offset + noise * random.normal());
      return code === 0 ? volts : code * Math.round(volts / code);
    });
  };
  return {
    frequencyHz,
    intervalS: 1 / (frequencyHz * samplesPerPeriod),
    shuntV: digitised(hAPerM, (SHUNT_OHM * CORE.pathLengthM) / CORE.primaryTurns),
    secondaryV: digitised(induced, CORE.secondaryTurns * CORE.areaM2),
    /** The output of an integrator with a time constant of 10 ms. */
    integratorV: digitised(bT, (CORE.secondaryTurns * CORE.areaM2) / 0.01),
    hAPerM,
    bT,
    bPeakT: B_PEAK_T,
    lossWPerM3: viscosity * peakRate ** 2 * meanSquare[flux],
  };
}

export function recordingOf({
  intervalS,
  shuntV,
  secondaryV,
}: {
  intervalS: number;
  shuntV: Float64Array;
  secondaryV: Float64Array;
}): Recording {
  return {
    name: 'the record',
    intervalS,
    field: { name: 'CH1', kind: 'shunt', values: shuntV, resolution: resolutionOf(shuntV) },
    flux: {
      name: 'CH2',
      kind: 'secondary',
      values: secondaryV,
      resolution: resolutionOf(secondaryV),
    },
  };
}
