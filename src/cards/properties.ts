import { InputError } from '../errors.js';
import type { MaterialProperties } from '../material-data.js';
import { rounded } from '../text.js';

/** Wide enough for any core material, and narrow enough to catch a value in another unit. */
const PLAUSIBLE = {
  densityKgPerM3: [1000, 25_000, 'A density', 1, 'kg/m³', 'a steel has about 7650'],
  thicknessM: [1e-6, 0.05, 'A sheet thickness', 1e3, 'mm', 'a usual sheet has 0.35'],
  conductivitySPerM: [1e-12, 1e8, 'A conductivity', 1, 'S/m', 'a steel has about 2e6'],
} as const;

/** A ferrite conducts as little as a steel whose conductivity was typed in MS/m. */
const METAL = { leastKgPerM3: 6500, leastSPerM: 100 };

/** A given property replaces a known one. */
export function withProperties(
  known: MaterialProperties,
  given: MaterialProperties,
): MaterialProperties {
  const chosen = (key: keyof MaterialProperties): number | undefined => {
    const value = given[key] ?? known[key];
    const [least, most, what, perSiUnit, unit, example] = PLAUSIBLE[key];
    if (value === undefined || (value >= least && value <= most)) return value;
    throw new InputError(
      `${what} of ${rounded(value * perSiUnit)} ${unit} is not that of a core material. Check its unit: ${example}.`,
    );
  };
  const properties = {
    densityKgPerM3: chosen('densityKgPerM3'),
    thicknessM: chosen('thicknessM'),
    conductivitySPerM: chosen('conductivitySPerM'),
  };
  const { densityKgPerM3 = 0, thicknessM, conductivitySPerM = Infinity } = properties;
  const isMetalSheet = thicknessM !== undefined && densityKgPerM3 > METAL.leastKgPerM3;
  if (isMetalSheet && conductivitySPerM < METAL.leastSPerM) {
    throw new InputError(
      `A conductivity of ${rounded(conductivitySPerM)} S/m is not that of a metal sheet. Check its unit: a steel has about 2e6 S/m, or 50e-8 Ω·m.`,
    );
  }
  return properties;
}
