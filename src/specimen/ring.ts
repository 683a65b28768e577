import { z } from 'zod';
import {
  airFluxCompensated,
  checkMass,
  commonFields,
  complain,
  densityKgPerM3,
  lengthMm,
  massG,
  turns,
  woundGeometry,
} from './fields.js';
import type { Geometry } from './geometry.js';

const CONVENTIONS = {
  mean: 'mean path (IEC 60404-6)',
  'iec-60205': 'effective path and area (IEC 60205)',
  'iec-63182': 'logarithmic mean path (IEC 63182)',
};

export const ringSchema = z
  .strictObject({
    fixture: z.literal('ring'),
    ...commonFields,
    outerDiameterMm: lengthMm,
    innerDiameterMm: lengthMm,
    heightMm: lengthMm.optional(),
    massG: massG
      .optional()
      .describe('Where given, the area comes from it and not from the height.'),
    stackingFactor: z.number().positive().max(1).default(1),
    pathConvention: z.enum(['mean', 'iec-60205', 'iec-63182']).default('mean'),
    densityKgPerM3: densityKgPerM3.optional(),
    primaryTurns: turns,
    secondaryTurns: turns,
    airFluxCompensated: airFluxCompensated(false),
  })
  .superRefine((ring, context) => {
    if (ring.innerDiameterMm >= ring.outerDiameterMm) {
      complain(
        context,
        'innerDiameterMm',
        `must be less than outerDiameterMm (${ring.outerDiameterMm})`,
      );
    } else if (ring.massG !== undefined && ring.densityKgPerM3 === undefined) {
      complain(context, 'massG', 'gives the area only with a density. Add densityKgPerM3');
    } else if ((ring.heightMm ?? Infinity) < 0.8 * (ring.thicknessMm ?? 0)) {
      complain(
        context,
        'heightMm',
        'is less than the thickness of one sheet. Give both in millimetres',
      );
    } else if (ring.heightMm !== undefined) {
      checkMass(context, ring, faceAreaMm2(ring) * ring.heightMm * ring.stackingFactor);
    } else if (ring.massG === undefined) {
      complain(context, 'heightMm', 'is missing. Give it, or massG and densityKgPerM3');
    }
  });

function faceAreaMm2(ring: { outerDiameterMm: number; innerDiameterMm: number }): number {
  return (Math.PI / 4) * (ring.outerDiameterMm ** 2 - ring.innerDiameterMm ** 2);
}

export function ringGeometry(ring: z.infer<typeof ringSchema>): Geometry {
  const outerM = ring.outerDiameterMm / 2000;
  const innerM = ring.innerDiameterMm / 2000;
  const solidHeightM =
    ring.massG !== undefined && ring.densityKgPerM3 !== undefined
      ? (1000 * ring.massG) / (ring.densityKgPerM3 * faceAreaMm2(ring))
      : ((ring.heightMm ?? NaN) * ring.stackingFactor) / 1000;
  const logRatio = Math.log(outerM / innerM);
  const curvaturePerM = 1 / innerM - 1 / outerM;
  const geometricAreaM2 = solidHeightM * (outerM - innerM);
  const [pathLengthM, areaM2] = {
    mean: [Math.PI * (outerM + innerM), geometricAreaM2],
    'iec-60205': [
      (2 * Math.PI * logRatio) / curvaturePerM,
      (solidHeightM * logRatio ** 2) / curvaturePerM,
    ],
    'iec-63182': [(2 * Math.PI * (outerM - innerM)) / logRatio, geometricAreaM2],
  }[ring.pathConvention];
  const areaFrom = ring.massG === undefined ? 'dimensions' : 'mass';
  return woundGeometry(ring, {
    pathLengthM,
    areaM2,
    convention: `ring, ${CONVENTIONS[ring.pathConvention]}, area from ${areaFrom}`,
  });
}
