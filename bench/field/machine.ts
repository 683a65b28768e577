import { open } from 'node:fs/promises';
import { Random } from '../../src/signal/random.js';

const STEPS = 128;
const DISTINCT_ELEMENTS = 20_000;
/** The fundamental, saturation and slot harmonics, each up to this amplitude on either axis. */
const HARMONICS_T = [
  [1, 1.2],
  [3, 0.1],
  [5, 0.05],
  [11, 0.03],
  [13, 0.02],
];
/** A solver's noise gives every harmonic an ellipse, so none can be skipped. */
const NOISE_T = 1e-4;

/** Writes B as (elements, 128, 2), and the volumes with one of three regions as (elements, 2). */
export async function writeField(
  paths: { field: string; volumes: string },
  elements: number,
): Promise<void> {
  const random = new Random(8);
  const flux = new Float64Array(DISTINCT_ELEMENTS * STEPS * 2).map(() => NOISE_T * random.normal());
  for (let series = 0; series < 2 * DISTINCT_ELEMENTS; series++) {
    const start = (series >> 1) * 2 * STEPS + (series & 1);
    for (const [order, largestT] of HARMONICS_T) {
      const [peakT, phase] = [largestT * random.uniform(), 2 * Math.PI * random.uniform()];
      for (let step = 0; step < STEPS; step++)
        flux[start + 2 * step] += peakT * Math.cos((2 * Math.PI * order * step) / STEPS + phase);
    }
  }
  const listed = new Float64Array(2 * elements).map((_, i) =>
    i % 2 === 0 ? 1e-8 * random.uniform() : 1 + Math.floor(3 * random.uniform()),
  );
  await writeNpy(paths.field, [elements, STEPS, 2], flux, elements / DISTINCT_ELEMENTS);
  await writeNpy(paths.volumes, [elements, 2], listed, 1);
}

async function writeNpy(
  path: string,
  shape: readonly number[],
  values: Float64Array,
  repeats: number,
): Promise<void> {
  const header = `{'descr': '<f8', 'fortran_order': False, 'shape': (${shape.join(', ')})}`;
  const file = await open(path, 'w');
  try {
    await file.writeFile(`\x93NUMPY\x01\x00\x76\x00${header.padEnd(0x75)}\n`, 'latin1');
    for (let i = 0; i < repeats; i++) await file.writeFile(new Uint8Array(values.buffer));
    await file.sync();
  } finally {
    await file.close();
  }
}
