import { type Harmonics, integralOf, oddPartOf, synthesize } from '../../signal/harmonics.js';
import type { Observation } from '../observation.js';
import { extent, mean, shifted } from '../../signal/samples.js';

/** How far inside a tip the midline is read, in amplitudes. */
const TIP_DEPTHS = [0.003, 0.025];

/** One period of flux in time, centred between its tips, since a winding cannot see its DC part. */
export interface FluxPath {
  readonly frequencyHz: number;
  readonly fluxT: Float64Array;
  readonly rateTPerS: Float64Array;
  readonly amplitudeT: number;
}

/** A path with the field that it took. */
export interface Trace extends FluxPath {
  readonly hAPerM: Float64Array;
  /** Root mean square, in each sample. */
  readonly noiseAPerM: number;
}

export function pathOf(rateTPerS: Harmonics, frequencyHz: number, length: number): FluxPath {
  const fluxT = synthesize(integralOf(rateTPerS, frequencyHz), length);
  const { min, max } = extent(fluxT);
  return {
    frequencyHz,
    fluxT: shifted(fluxT, -(min + max) / 2),
    rateTPerS: synthesize(rateTPerS, length),
    amplitudeT: (max - min) / 2,
  };
}

/** Loops are modelled on half as many instants as are sampled, which holds the whole band that is driven. */
export function gridOf({ driveV }: Observation): number {
  return 2 ** Math.ceil(Math.log2(Math.max(256, driveV.re.length)));
}

/** With `oddOnly`, the symmetric loop that is left once the effects of DC flux are taken out. */
export function traceOf(observation: Observation, oddOnly: boolean): Trace {
  const { frequencyHz, hAPerM, rateTPerS, noise } = observation;
  const grid = gridOf(observation);
  return {
    ...pathOf(oddOnly ? oddPartOf(rateTPerS) : rateTPerS, frequencyHz, grid),
    hAPerM: synthesize(oddOnly ? oddPartOf(hAPerM) : hAPerM, grid),
    noiseAPerM: (noise.hAPerM * Math.sqrt(hAPerM.re.length)) / 2,
  };
}

/** One tip of the flux, as magnitudes. */
interface LoopTip {
  /** On the loop's midline, where the dynamic field cancels. */
  fieldAPerM: number;
  slope: number;
  /** At the very tip: a square loop can meet saturation within the last sliver. */
  peakAPerM: number;
}

export function tipOf({ fluxT, hAPerM, amplitudeT }: Trace, side: 1 | -1): LoopTip {
  const { length } = fluxT;
  const at = (values: Float64Array, i: number): number => side * values[(i + length) % length];
  const { min, max } = extent(fluxT);
  const tip = fluxT.indexOf(side > 0 ? max : min);
  const [near, far] = TIP_DEPTHS.map((depth) => {
    const levelT = (1 - depth) * amplitudeT;
    const branches = [1, -1].map((direction) => {
      let i = tip;
      while (at(fluxT, i + direction) > levelT) i += direction;
      const share = (at(fluxT, i) - levelT) / (at(fluxT, i) - at(fluxT, i + direction));
      return at(hAPerM, i) + share * (at(hAPerM, i + direction) - at(hAPerM, i));
    });
    return mean(branches);
  });
  const slope = (near - far) / ((TIP_DEPTHS[1] - TIP_DEPTHS[0]) * amplitudeT);
  const fieldAPerM = near + slope * TIP_DEPTHS[0] * amplitudeT;
  return {
    fieldAPerM,
    slope,
    peakAPerM: Math.max(fieldAPerM, Math.min(at(hAPerM, tip), at(hAPerM, tip + 1))),
  };
}

/** The slope of the line from tip to tip. */
export function chordOf(trace: Trace): number {
  return (tipOf(trace, 1).fieldAPerM + tipOf(trace, -1).fieldAPerM) / (2 * trace.amplitudeT);
}
