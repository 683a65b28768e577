import { type Harmonics, harmonicsOf } from '../../signal/harmonics.js';

/** One harmonic of a locus: B(θ) = major·cos(order·θ − phase) + minor·sin(order·θ − phase). */
interface HarmonicEllipse {
  order: number;
  /** The semi-axes as vectors, with a component for each axis. They are perpendicular. */
  majorT: number[];
  minorT: number[];
  phaseRad: number;
}

export interface Decomposition {
  meanT: number[];
  /** From the first harmonic to the last below the Nyquist frequency. */
  ellipses: HarmonicEllipse[];
}

/**
 * The ellipses of one evenly sampled period, on any number of axes. The semi-axes are the singular
 * values of [cosine, sine]; those two vectors are themselves no axes, unless they are perpendicular.
 */
export function decomposeLocus(bT: readonly Float64Array[]): Decomposition {
  const spectra = bT.map(harmonicsOf);
  return {
    meanT: spectra.map(({ re }) => re[0]),
    ellipses: Array.from({ length: spectra[0].re.length - 1 }, (_, i) => ellipseOf(spectra, i + 1)),
  };
}

export function sizeOfEllipse({ majorT, minorT }: HarmonicEllipse): {
  bPeakT: number;
  axisRatio: number;
} {
  const bPeakT = Math.hypot(...majorT);
  return { bPeakT, axisRatio: bPeakT > 0 ? Math.min(1, Math.hypot(...minorT) / bPeakT) : 0 };
}

function ellipseOf(spectra: readonly Harmonics[], order: number): HarmonicEllipse {
  const cosine = spectra.map(({ re }) => re[order]);
  const sine = spectra.map(({ im }) => -im[order]);
  const phaseRad = Math.atan2(2 * dot(cosine, sine), dot(cosine, cosine) - dot(sine, sine)) / 2;
  const [cos, sin] = [Math.cos(phaseRad), Math.sin(phaseRad)];
  return {
    order,
    majorT: cosine.map((value, axis) => value * cos + sine[axis] * sin),
    minorT: cosine.map((value, axis) => sine[axis] * cos - value * sin),
    phaseRad,
  };
}

function dot(a: readonly number[], b: readonly number[]): number {
  return a.reduce((sum, value, i) => sum + value * b[i], 0);
}
