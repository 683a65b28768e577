import { levelsOf } from '../../loss/fit/levels.js';
import type { Dynamics } from '../description.js';
import {
  dynamicPreisachPlan,
  excessPlan,
  fixed,
  fractionalPlan,
  type Plan,
  type Setting,
  viscousPlan,
} from './plans.js';

interface LaminationModel {
  summary: string;
  equation: string;
  dynamics: (setting: Setting) => Plan<Dynamics>;
}

const excessEquation = (peak: string): string =>
  `h = h_static(b); the surface field gains sign(Ḃ)·√(σ·0.1356·S·V0·|Ḃ|), with V0 at ${peak}`;

export const COMPLEX_MODEL = 'lamination-complex';

export const LAMINATION_MODELS: Record<string, LaminationModel> = {
  'lamination-viscous': {
    summary: 'a viscous local law: R0 and γ',
    equation: 'h = h_static(b) + sign(ḃ)·|ḃ·(1 − b²/saturationT²)/r0|^(1/gamma)',
    dynamics: viscousPlan,
  },
  'lamination-dynamic-preisach': {
    summary: 'the simplified dynamic Preisach law: kd',
    equation: 'ḣ_static = sign(h − h_static)·(9/16)·kd·(h − h_static)²',
    dynamics: dynamicPreisachPlan,
  },
  'lamination-fractional': {
    summary: 'a fractional local law: its order and coefficient',
    equation: 'h = h_static(b) + coefficient·D^order b',
    dynamics: fractionalPlan,
  },
  'lamination-excess-1': {
    summary: 'statistical excess loss, with V0 at the mean peak',
    equation: excessEquation('the peak of B'),
    dynamics: (setting) => excessPlan('excess-1', setting),
  },
  'lamination-excess-2': {
    summary: 'the same, with V0 at the largest local peak',
    equation: excessEquation('the largest peak of b'),
    dynamics: (setting) => excessPlan('excess-2', setting),
  },
  [COMPLEX_MODEL]: {
    summary: 'the complex permeability of a small loop',
    equation: `${excessEquation('the peak of B')}; h_static = b·e^(j·lagRad)/(μ0·relativePermeability)`,
    // One frequency cannot tell the excess loss from the lag.
    dynamics: (setting) =>
      levelsOf(
        setting.samples.map(({ point }) => point),
        'frequencyHz',
      ).length > 1
        ? excessPlan('excess-1', setting, 1)
        : fixed({ model: 'none' }),
  },
};
