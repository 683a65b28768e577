import { z } from 'zod';
import { coreGeometry, coreSchema } from './core.js';
import { epsteinGeometry, epsteinSchema } from './epstein.js';
import type { Geometry } from './geometry.js';
import { ringGeometry, ringSchema } from './ring.js';
import { sstGeometry, sstSchema } from './sst.js';

export const specimenSchema = z.discriminatedUnion('fixture', [
  ringSchema,
  coreSchema,
  epsteinSchema,
  sstSchema,
]);

/** The `specimen` section of a test file, with its defaults filled in. */
export type Specimen = z.infer<typeof specimenSchema>;

export function geometryOf(specimen: Specimen): Geometry {
  switch (specimen.fixture) {
    case 'ring':
      return ringGeometry(specimen);
    case 'core':
      return coreGeometry(specimen);
    case 'epstein':
      return epsteinGeometry(specimen);
    case 'sst':
      return sstGeometry(specimen);
  }
}
