import type { Loop } from './analysis/loop.js';

/** An operating point of a loss model. The flux is a sine unless it has a duty. */
export interface OperatingPoint {
  frequencyHz: number;
  bPeakT: number;
  temperatureC?: number;
  /** The share of the period in which B rises, at a constant rate. */
  duty?: number;
  /** The share in which it falls. Absent for a triangle, where it is 1 − duty. */
  fallDuty?: number;
}

/** A measured loss, in the basis of its source. At least one of the two losses is present. */
export interface LossPoint extends OperatingPoint {
  lossWPerKg?: number;
  lossWPerM3?: number;
  /** Expanded, 95 %. */
  lossUncertaintyWPerKg?: number;
}

/** A loss under a sine flux that turns on an ellipse. `bPeakT` is the major semi-axis. */
export interface RotatingPoint extends LossPoint {
  /** Minor over major axis: above 0, and 1 for a circle. */
  axisRatio: number;
}

/** A normal magnetisation curve as measured: B and not J, in rising order of H. */
export interface MagnetisationCurve {
  /** Zero for a quasi-static curve; absent where the source does not say. */
  frequencyHz?: number;
  hAPerM: number[];
  bT: number[];
}

/** Where data came from, so that a card can be traced to it. */
export interface DataSource {
  /** The name of the file or run folder, without its directory. */
  file: string;
  sha256: string;
  /** The layout, method or fixture, in a few words. */
  description: string;
}

export interface MaterialProperties {
  densityKgPerM3?: number;
  thicknessM?: number;
  conductivitySPerM?: number;
}

export interface NamedMaterial extends MaterialProperties {
  name?: string;
}

/** What runs and files say about one material: the input of a fit. */
export interface MaterialData extends NamedMaterial {
  /** Under alternating flux. */
  losses: LossPoint[];
  rotatingLosses?: RotatingPoint[];
  curves: MagnetisationCurve[];
  /** Measured loops. A quasi-static one has frequency zero; an untimed one may be unevenly sampled. */
  loops: (Loop & { frequencyHz?: number; isUntimed?: boolean })[];
  sources: DataSource[];
  /** Sentences on what was understood: columns, units, rows skipped. */
  notes: string[];
  warnings: string[];
}
