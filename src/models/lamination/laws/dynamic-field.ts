import type { TimeStep } from '../solver/backward-difference.js';

/** The accepted state of the layers, from the centre to the surface. */
export interface LayerState {
  readonly bT: Float64Array;
  readonly ratesTPerS: Float64Array;
  readonly staticAPerM: Float64Array;
}

/** h − h_static in every layer. A solver begins a step, tries rates, then accepts the last ones. */
export interface DynamicField {
  begin(step: TimeStep, state: LayerState): void;
  /** `staticSlope` is that of the static field against the rate. */
  fieldAt(layer: number, rateTPerS: number, staticAPerM: number, staticSlope: number): number;
  /** Against the rate, at the last value tried. */
  readonly slope: number;
  accept?(state: LayerState): void;
}

/** What a law needs to know of the problem, to fit its approximations to it. */
export interface Scales {
  layers: number;
  frequencyHz: number;
  shortestStepS: number;
  /** Rough peaks of the mean flux density and of the static field that it takes. */
  bT: number;
  hAPerM: number;
}
