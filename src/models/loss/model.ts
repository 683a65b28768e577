import type { Shape } from './waveform/shape.js';

/** Models know no density: a loss is in the unit of the data, per kg or per m³, throughout. */
export type LossUnit = 'W/kg' | 'W/m3';

/** `total` is the one part of a model that does not separate the loss. */
export type LossPart = 'hysteresis' | 'eddy' | 'excess' | 'dynamic' | 'total';

export type Parameters = Readonly<Record<string, number>>;

export interface Condition {
  frequencyHz: number;
  bPeakT: number;
  temperatureC: number;
  /** Absent for a sine. */
  shape?: Shape;
}

/** One measured point as a fit sees it. */
export interface Sample extends Condition {
  loss: number;
  /** Multiplies the point's relative error. */
  weight: number;
}

export interface Term {
  part: LossPart;
  loss: number;
  /** The exponent of frequency, which is that of |dB/dt| in the time domain. */
  alpha: number;
}

/** A model with its parameters filled in. */
export interface LossLaw {
  sine: (frequencyHz: number, bPeakT: number, temperatureC: number) => Term[];
  /** For a model that treats waveforms in a way of its own, and not term by term in time. */
  waveform?: (condition: Required<Condition>) => Term[];
}

/** What is known beside the loss table. */
export interface FitContext {
  /** π²σd²/6, over the density for a loss per kg. */
  classicalKe?: number;
  thicknessM?: number;
  conductivitySPerM?: number;
  relativePermeability?: number;
  bandEdgesHz?: readonly number[];
}

export interface Estimate {
  parameters: Parameters;
  /** 95 %, of the parameters that were fitted. A function, since cross-validation needs none. */
  intervals: () => Record<string, [number, number]>;
  /** Sentences on what the data did not let the model's procedure do. */
  limits?: string[];
}

export interface LossModel {
  summary: string;
  /** Whether no data can make the loss negative or falling. Only such a model is a default. */
  alwaysRises: boolean;
  /** Whether thickness and conductivity fix the eddy term, so that the rest is excess loss. */
  hasClassicalEddy?: boolean;
  equation: (parameters: Parameters) => string;
  /** By parameter name less its digits, with P for the unit of loss. Others have no unit. */
  units: Readonly<Record<string, string>>;
  /** The parameter that gives each part its size. */
  sizes?: Partial<Record<LossPart, string>>;
  law: (parameters: Parameters) => LossLaw;
  /** Throws an InputError if the samples are too few, or a quantity is missing. */
  fit: (samples: readonly Sample[], context: FitContext) => Estimate;
}

export function totalOf(terms: readonly Term[]): number {
  let total = 0;
  for (const { loss } of terms) total += loss;
  return total;
}

/** The values of `name1`, `name2` and so on, or from `name0`. */
export function seriesOf(parameters: Parameters, name: string, first = 1): number[] {
  const values: number[] = [];
  for (let i = first; `${name}${i}` in parameters; i++) values.push(parameters[`${name}${i}`]);
  return values;
}
