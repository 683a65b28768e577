/** A rate-independent law H(B) with memory. A solver tries values of B, then accepts one. */
export interface HysteresisModel {
  /** H if the flux density moved straight to `bT`. The memory stays as it is. */
  fieldAt(bT: number): number;
  /** dH/dB at the last value tried, in A/m per T. */
  readonly slope: number;
  moveTo(bT: number): void;
}

/** A law that H can drive as well: try `fluxDensityAt`, then accept its result with `moveTo`. */
export interface TwoWayModel extends HysteresisModel {
  /** B if the field moved straight to `hAPerM`. The memory stays as it is. */
  fluxDensityAt(hAPerM: number): number;
}
