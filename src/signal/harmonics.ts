import { realFourierTransform } from './fft.js';

/** A periodic signal as x(θ) = Σ re[k]·cos kθ − im[k]·sin kθ. `re[0]` is its mean. */
export interface Harmonics {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export function emptyHarmonics(count: number): Harmonics {
  // Allocating a typed array costs more than filling it, so the two parts share one.
  const both = new Float64Array(2 * count);
  return { re: both.subarray(0, count), im: both.subarray(count) };
}

/** The harmonics of one period that lie below the Nyquist frequency. */
export function harmonicsOf(period: Float64Array): Harmonics {
  const length = period.length;
  const spectrum = realFourierTransform(period);
  const { re, im } = emptyHarmonics(Math.ceil(length / 2));
  re[0] = spectrum[0] / length;
  for (let k = 1; k < re.length; k++) {
    re[k] = (2 * spectrum[2 * k]) / length;
    im[k] = (2 * spectrum[2 * k + 1]) / length;
  }
  return { re, im };
}

/** One period of `length` samples. Harmonics that so few samples cannot hold are left out. */
export function synthesize({ re, im }: Harmonics, length: number): Float64Array {
  // Hartley's trick: with the cosines as its even part and the sines as its odd, one real transform does both.
  const period = new Float64Array(length);
  period[0] = re[0];
  for (let k = Math.min(re.length, Math.ceil(length / 2)) - 1; k > 0; k--) {
    period[k] = (re[k] + im[k]) / 2;
    period[length - k] = (re[k] - im[k]) / 2;
  }
  const spectrum = realFourierTransform(period);
  period[0] = spectrum[0];
  for (let i = length >> 1; i > 0; i--) {
    period[length - i] = spectrum[2 * i] - spectrum[2 * i + 1];
    period[i] = spectrum[2 * i] + spectrum[2 * i + 1];
  }
  return period;
}

export function magnitudeOf({ re, im }: Harmonics, order: number): number {
  return Math.sqrt(re[order] ** 2 + im[order] ** 2);
}

/** Multiply each harmonic by a real gain, which shifts no phase. */
export function weighted({ re, im }: Harmonics, gainAt: (order: number) => number): Harmonics {
  const result = emptyHarmonics(re.length);
  for (let k = 0; k < re.length; k++) {
    const gain = gainAt(k);
    result.re[k] = re[k] * gain;
    result.im[k] = im[k] * gain;
  }
  return result;
}

/** a + factor·b, with as many harmonics as `a`. */
export function summed(a: Harmonics, b: Harmonics, factor = 1): Harmonics {
  const result = emptyHarmonics(a.re.length);
  result.re.set(a.re);
  result.im.set(a.im);
  for (let k = Math.min(a.re.length, b.re.length) - 1; k >= 0; k--) {
    result.re[k] += factor * b.re[k];
    result.im[k] += factor * b.im[k];
  }
  return result;
}

/** The part for which the second half period mirrors the first. */
export function oddPartOf(harmonics: Harmonics): Harmonics {
  return weighted(harmonics, (order) => order % 2);
}

/** The share of a period by which the fundamental comes after sin θ. */
export function lagOf({ re, im }: Harmonics): number {
  return Math.atan2(-re[1], -im[1]) / (2 * Math.PI);
}

export function derivativeOf({ re, im }: Harmonics, frequencyHz: number): Harmonics {
  const result = emptyHarmonics(re.length);
  for (let k = 1; k < re.length; k++) {
    result.re[k] = -im[k] * 2 * Math.PI * frequencyHz * k;
    result.im[k] = re[k] * 2 * Math.PI * frequencyHz * k;
  }
  return result;
}

/** The integral with zero mean. The signal's own mean is dropped, so an offset leaves no drift. */
export function integralOf({ re, im }: Harmonics, frequencyHz: number): Harmonics {
  const result = emptyHarmonics(re.length);
  for (let k = 1; k < re.length; k++) {
    result.re[k] = im[k] / (2 * Math.PI * frequencyHz * k);
    result.im[k] = -re[k] / (2 * Math.PI * frequencyHz * k);
  }
  return result;
}

export function delayedBy({ re, im }: Harmonics, periods: number): Harmonics {
  const result = emptyHarmonics(re.length);
  const stepCos = Math.cos(2 * Math.PI * periods);
  const stepSin = Math.sin(2 * Math.PI * periods);
  for (let k = 0, cos = 1, sin = 0; k < re.length; k++) {
    result.re[k] = re[k] * cos + im[k] * sin;
    result.im[k] = im[k] * cos - re[k] * sin;
    const nextCos = cos * stepCos - sin * stepSin;
    sin = sin * stepCos + cos * stepSin;
    cos = nextCos;
  }
  return result;
}

/** The same period on another number of samples, by trigonometric interpolation. */
export function resample(period: Float64Array, length: number): Float64Array {
  return length === period.length ? period : synthesize(harmonicsOf(period), length);
}

export function differentiate(period: Float64Array, frequencyHz: number): Float64Array {
  return synthesize(derivativeOf(harmonicsOf(period), frequencyHz), period.length);
}

export function integrate(period: Float64Array, frequencyHz: number): Float64Array {
  return synthesize(integralOf(harmonicsOf(period), frequencyHz), period.length);
}
