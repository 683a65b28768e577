import type { MaterialProperties } from '../../material-data.js';
import { levelsOf } from './fit/levels.js';
import type { FittedLoss } from './fitted.js';
import type { LossPart } from './model.js';
import { lossModelNamed } from './models.js';
import { conversion, samplesOf, usedPoints } from './points.js';
import { lawOf } from './predict.js';
import { excessFieldAPerM, pryBean } from './separation.js';
import { REFERENCE_TEMPERATURE_C } from './temperature.js';

/** The three losses of one cycle at one flux density, at the lowest frequency measured there. */
export interface SeparationRow {
  bPeakT: number;
  frequencyHz: number;
  hysteresisJPerM3: number;
  classicalJPerM3: number;
  excessJPerM3: number;
  /** Bertotti's V0; it takes the cross-section of one sheet. */
  v0APerM?: number;
  /** Classical and excess loss over classical loss. */
  pryBeanFactor: number;
  domainWidthOverThickness: number;
}

const MAX_ROWS = 20;

/** Nothing unless the fit's eddy term is the classical one, since only then is the rest excess. */
export function separationOf(
  fit: FittedLoss,
  { densityKgPerM3, conductivitySPerM }: MaterialProperties,
  crossSectionM2?: number,
): SeparationRow[] | undefined {
  const perVolume = conversion(fit.lossUnit, 'W/m3', densityKgPerM3);
  if (!lossModelNamed(fit.model).hasClassicalEddy || !perVolume || !conductivitySPerM) {
    return undefined;
  }
  const law = lawOf(fit);
  const levels = levelsOf(samplesOf(usedPoints(fit)), 'bPeakT');
  const stride = Math.ceil(levels.length / MAX_ROWS);
  return levels
    .filter((_, i) => i % stride === 0)
    .map(({ value: bPeakT, points }) => {
      const [{ value: frequencyHz }] = levelsOf(points, 'frequencyHz');
      const terms = law.sine(frequencyHz, bPeakT, REFERENCE_TEMPERATURE_C);
      const [hysteresis, classical, excess] = (['hysteresis', 'eddy', 'excess'] as LossPart[]).map(
        (name) => perVolume * (terms.find(({ part }) => part === name)?.loss ?? 0),
      );
      const ka = excess / (frequencyHz * bPeakT) ** 1.5;
      return {
        bPeakT,
        frequencyHz,
        hysteresisJPerM3: hysteresis / frequencyHz,
        classicalJPerM3: classical / frequencyHz,
        excessJPerM3: excess / frequencyHz,
        v0APerM: crossSectionM2 && excessFieldAPerM(ka, conductivitySPerM, crossSectionM2),
        ...pryBean(classical, excess),
      };
    });
}
