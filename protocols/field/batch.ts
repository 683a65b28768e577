import type { FileHandle } from 'node:fs/promises';
import type { Reading, ReadingOptions } from '../../src/formats/options.js';
import type { Sampling } from '../../src/models/rotational/field/element-ellipses.js';

export interface FieldOptions extends Pick<
  ReadingOptions,
  'frequencyHz' | 'units' | 'decimal' | 'signal' | 'onProgress'
> {
  /** A table or a .npy file with each element's volume and region, in the field's order. */
  volumes?: string;
  /** Turns the areas of a two-dimensional solution into volumes. */
  stackLengthM?: number;
  /** The share of iron, where the solver treats the stack as one solid. */
  stackingFactor?: number;
  /** Only these regions count. */
  regions?: readonly string[];
  /** The last so many steps are the period. */
  stepsPerPeriod?: number;
  temperatureC?: number;
}

export interface FieldReading extends Reading {
  readonly options: FieldOptions;
}

export interface OpenFile {
  handle: FileHandle;
  sizeBytes: number;
}

/** What is known of some elements beside their flux. */
export interface ElementFacts {
  names?: string[];
  regions?: string[];
  volumesM3?: Float64Array;
}

/** The flux of some elements, as the file has it. The next batch may overwrite `values`. */
export interface FluxBatch extends ElementFacts {
  values: Float64Array;
  count: number;
  elementStride: number;
  sampling: Sampling;
  teslaPerUnit: number;
  /** The time from step to step, where the file gives it. */
  stepS?: number;
  bytesRead: number;
}

/** A batch of this many numbers stays in the processor's cache. */
export const BATCH_VALUES = 2 ** 17;
