import type { SpecimenAccuracy } from '../../specimen/fields.js';
import type { Geometry } from '../../specimen/geometry.js';
import type { Source } from './budget.js';
import { ofRectangular } from './uncertain.js';

type Sizes = Pick<Geometry, 'areaM2' | 'densityKgPerM3'> & { pathLengthM?: number };

const TYPICAL: Required<SpecimenAccuracy> = {
  massPercent: 0.1,
  densityPercent: 0.3,
  dimensionsMm: 0.05,
  thicknessPercent: 1,
  effectiveSizePercent: 1,
};
/** The standards of these fixtures take the density as exact, and allow strips cut to half a millimetre. */
const TYPICAL_OF_SHEETS = { ...TYPICAL, densityPercent: 0, dimensionsMm: 0.5 };

/** The keys of a specimen that can be in error: what to call each, and which limit holds for it. */
const MEASURES: Record<string, [name: string, limit: keyof SpecimenAccuracy] | undefined> = {
  massG: ['mass', 'massPercent'],
  densityKgPerM3: ['density', 'densityPercent'],
  outerDiameterMm: ['outer diameter', 'dimensionsMm'],
  innerDiameterMm: ['inner diameter', 'dimensionsMm'],
  heightMm: ['height', 'dimensionsMm'],
  stripLengthMm: ['strip length', 'dimensionsMm'],
  lengthMm: ['sheet length', 'dimensionsMm'],
  bCoilWidthMm: ['width of the B coils', 'dimensionsMm'],
  thicknessMm: ['thickness', 'thicknessPercent'],
  stackingFactor: ['stacking factor', 'effectiveSizePercent'],
  areaMm2: ['effective area', 'effectiveSizePercent'],
  pathLengthMm: ['effective path', 'effectiveSizePercent'],
};
const NUDGE = 1e-6;

/** Each measure is nudged through the fixture's own geometry, so one that enters twice is combined by itself. */
export function specimenSources<Specimen extends { fixture: string; accuracy?: SpecimenAccuracy }>(
  specimen: Specimen,
  sizesOf: (specimen: Specimen) => Sizes,
): Source[] {
  const isSheets = specimen.fixture === 'epstein' || specimen.fixture === 'sst';
  const sizes = sizesOf(specimen);
  return Object.entries(specimen).flatMap(([key, value]: [string, unknown]) => {
    const measure = MEASURES[key];
    const isExact =
      (isSheets && key === 'pathLengthMm') || (key === 'stackingFactor' && value === 1);
    if (measure === undefined || typeof value !== 'number' || isExact) return [];
    const [name, limitKey] = measure;
    const stated = specimen.accuracy?.[limitKey];
    const limit = stated ?? (isSheets ? TYPICAL_OF_SHEETS : TYPICAL)[limitKey];
    const share = ofRectangular(limit / (limitKey === 'dimensionsMm' ? value : 100));
    const nudged = sizesOf({ ...specimen, [key]: value * (1 + NUDGE) });
    const change = (size: keyof Sizes): number =>
      (share * ((nudged[size] ?? 1) / (sizes[size] ?? 1) - 1)) / NUDGE;
    const [flux, field] = [-change('areaM2'), -change('pathLengthM')];
    return {
      name,
      basis: stated === undefined ? 'typical' : 'stated',
      flux,
      field,
      loss: flux + field - change('densityKgPerM3'),
    };
  });
}
