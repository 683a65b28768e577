import { z } from 'zod';
import { InputError } from '../errors.js';
import { coreGeometry, coreSchema } from './core.js';
import { epsteinGeometry, epsteinSchema } from './epstein.js';
import type { Geometry, SpecimenGeometry } from './geometry.js';
import { ringGeometry, ringSchema } from './ring.js';
import { rotationalGeometry, rotationalSchema } from './rotational.js';
import { sstGeometry, sstSchema } from './sst.js';

export const specimenSchema = z.discriminatedUnion('fixture', [
  ringSchema,
  coreSchema,
  epsteinSchema,
  sstSchema,
  rotationalSchema,
]);

/** The `specimen` section of a test file, with its defaults filled in. */
export type Specimen = z.infer<typeof specimenSchema>;

export function geometryOf(specimen: Specimen): SpecimenGeometry {
  return specimen.fixture === 'rotational'
    ? rotationalGeometry(specimen)
    : woundGeometryOf(specimen);
}

/** For the magnetising-current method. */
export function woundGeometryOf(specimen: Specimen): Geometry {
  switch (specimen.fixture) {
    case 'ring':
      return ringGeometry(specimen);
    case 'core':
      return coreGeometry(specimen);
    case 'epstein':
      return epsteinGeometry(specimen);
    case 'sst':
      return sstGeometry(specimen);
    case 'rotational':
      throw new InputError(
        'A rotational specimen has no magnetic path, so a current does not give its H. Give the signals of its H coils.',
      );
  }
}
