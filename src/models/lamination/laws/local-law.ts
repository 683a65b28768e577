import { MU0_H_PER_M } from '../../../constants.js';
import { modelOfLaw } from '../../hysteresis/laws/index.js';
import type { HysteresisModel } from '../../hysteresis/model.js';
import type { ComplexMaterial, Dynamics, Material } from '../description.js';
import { curveLawOf } from './curve-law.js';
import type { DynamicField, Scales } from './dynamic-field.js';
import { FractionalField } from './fractional.js';
import { DynamicPreisachField, ViscousField } from './viscous.js';

/** h at one depth, from the history of b there. */
export interface LocalLaw {
  /** A demagnetised static law for one layer. */
  newStatic: () => HysteresisModel;
  hasHysteresis: boolean;
  newDynamic?: (scales: Scales) => DynamicField | undefined;
  /** An imposed H loses this times √|Ḃ| of the mean flux before it reaches the sheet. */
  meanExcessFactor?: number;
}

export function localLawOf(
  material: Exclude<Material, ComplexMaterial>,
  dynamics: Dynamics,
): LocalLaw {
  return { ...staticPartOf(material), newDynamic: (scales) => dynamicFieldOf(dynamics, scales) };
}

function staticPartOf(material: Exclude<Material, ComplexMaterial>): LocalLaw {
  if (material.model === 'linear') {
    const slope = 1 / (MU0_H_PER_M * material.relativePermeability);
    const model = { slope, fieldAt: (bT: number) => slope * bT, moveTo: () => undefined };
    return { newStatic: () => model, hasHysteresis: false };
  }
  if (material.model === 'normal-curve') {
    const { hysteresisLoss } = material;
    return { newStatic: curveLawOf(material, hysteresisLoss), hasHysteresis: !!hysteresisLoss };
  }
  return { newStatic: () => modelOfLaw(material), hasHysteresis: true };
}

function dynamicFieldOf(dynamics: Dynamics, scales: Scales): DynamicField | undefined {
  switch (dynamics.model) {
    case 'viscous':
      return new ViscousField(dynamics, scales);
    case 'dynamic-preisach':
      return new DynamicPreisachField(dynamics, scales);
    case 'fractional':
      return new FractionalField(dynamics, scales);
    default:
      return undefined;
  }
}
