/** The periodic state of a sheet. Layers run from the centre to the surface. */
export interface SheetSolution {
  /** One period, without its closing point. */
  timeS: Float64Array;
  hAPerM: Float64Array;
  bT: Float64Array;
  /** Per cycle, from the surface field and the mean flux alone. */
  energyJPerM3: number;
  widthsM: Float64Array;
  peaksT: Float64Array;
  hysteresisJPerM3: Float64Array;
  eddyJPerM3: Float64Array;
  excessJPerM3: Float64Array;
  numerics?: { layers: number; stepsPerPeriod: number; periods: number; errorPercent: number };
  /** Why it cannot be trusted, if so. */
  failure?: string;
}
