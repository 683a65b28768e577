import FFT from 'fft.js';

/** Takes and returns complex numbers as interleaved real and imaginary parts. */
type Transform = (input: Float64Array) => Float64Array;

const CACHED_LENGTHS = 16;
const LONGEST_CACHED = 65_536;
const realPlans = new Map<number, { fft: FFT; output: Float64Array }>();
const transforms = new Map<number, Transform>();

/** The forward discrete Fourier transform, of any length. */
export function fourierTransform(interleaved: Float64Array): Float64Array {
  const length = interleaved.length / 2;
  let transform = transforms.get(length);
  if (transform === undefined) {
    transform = isPowerOfTwo(length) ? powerOfTwoTransform(length) : chirpTransform(length);
    if (transforms.size >= CACHED_LENGTHS) transforms.clear();
    transforms.set(length, transform);
  }
  return transform(interleaved);
}

/**
 * The transform of real samples, valid up to the Nyquist frequency. The result is scratch space that
 * the next call overwrites: this is the control loop's hottest path.
 */
export function realFourierTransform(samples: Float64Array): Float64Array {
  const { length } = samples;
  if (length < 4 || !isPowerOfTwo(length) || length > LONGEST_CACHED) {
    const interleaved = new Float64Array(2 * length);
    for (let i = 0; i < length; i++) interleaved[2 * i] = samples[i];
    return fourierTransform(interleaved);
  }
  const plan = realPlans.get(length) ?? {
    fft: new FFT(length),
    output: new Float64Array(2 * length),
  };
  realPlans.set(length, plan);
  plan.fft.realTransform(plan.output, samples);
  return plan.output;
}

function isPowerOfTwo(length: number): boolean {
  return length > 1 && (length & (length - 1)) === 0;
}

function powerOfTwoTransform(length: number): Transform {
  const fft = new FFT(length);
  return (input) => {
    const output = new Float64Array(2 * length);
    fft.transform(output, input);
    return output;
  };
}

/** Bluestein (1970): instruments coerce a period to any length, and fft.js takes powers of two. */
function chirpTransform(length: number): Transform {
  const padded = 2 ** Math.ceil(Math.log2(2 * length));
  const forward = powerOfTwoTransform(padded);
  const chirp = new Float64Array(2 * length);
  const kernel = new Float64Array(2 * padded);
  for (let k = 0; k < length; k++) {
    const angle = (Math.PI * ((k * k) % (2 * length))) / length;
    chirp.set([Math.cos(angle), -Math.sin(angle)], 2 * k);
    for (const at of [k, (padded - k) % padded]) {
      kernel.set([Math.cos(angle) / padded, Math.sin(angle) / padded], 2 * at);
    }
  }
  const kernelSpectrum = forward(kernel);
  return (input) => {
    const product = multiply(forward(multiply(input, chirp, padded)), kernelSpectrum, padded);
    return multiply(chirp, conjugate(forward(conjugate(product))), length);
  };
}

function multiply(a: Float64Array, b: Float64Array, paddedLength: number): Float64Array {
  const product = new Float64Array(2 * paddedLength);
  for (let i = 0; i < a.length; i += 2) {
    product[i] = a[i] * b[i] - a[i + 1] * b[i + 1];
    product[i + 1] = a[i] * b[i + 1] + a[i + 1] * b[i];
  }
  return product;
}

function conjugate(values: Float64Array): Float64Array {
  for (let i = 1; i < values.length; i += 2) values[i] = -values[i];
  return values;
}
