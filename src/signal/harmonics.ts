import { fourierTransform } from './fft.js';
import { scaled } from './samples.js';

/** A periodic signal as x(θ) = Σ re[k]·cos kθ − im[k]·sin kθ. `re[0]` is its mean. */
export interface Harmonics {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export function emptyHarmonics(count: number): Harmonics {
  return { re: new Float64Array(count), im: new Float64Array(count) };
}

/** The harmonics of one period that lie below the Nyquist frequency. */
export function harmonicsOf(period: Float64Array): Harmonics {
  const length = period.length;
  const interleaved = new Float64Array(2 * length);
  for (let i = 0; i < length; i++) interleaved[2 * i] = period[i];
  const spectrum = fourierTransform(interleaved);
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
  const conjugates = new Float64Array(2 * length);
  const count = Math.min(re.length, Math.ceil(length / 2));
  for (let k = 0; k < count; k++) {
    conjugates[2 * k] = re[k];
    conjugates[2 * k + 1] = -im[k];
  }
  const interleaved = fourierTransform(conjugates);
  const period = new Float64Array(length);
  for (let i = 0; i < length; i++) period[i] = interleaved[2 * i];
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
  const result = { re: a.re.slice(), im: a.im.slice() };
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
  const quarterTurn = { re: scaled(im, -1), im: re };
  return weighted(quarterTurn, (order) => 2 * Math.PI * frequencyHz * order);
}

/** The integral with zero mean. The signal's own mean is dropped, so an offset leaves no drift. */
export function integralOf({ re, im }: Harmonics, frequencyHz: number): Harmonics {
  const quarterTurn = { re: im, im: scaled(re, -1) };
  return weighted(quarterTurn, (order) =>
    order === 0 ? 0 : 1 / (2 * Math.PI * frequencyHz * order),
  );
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
