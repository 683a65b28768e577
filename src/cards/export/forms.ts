import { fitFormula, type ParameterPlan } from '../../models/loss/fit/formula.js';
import { bertotti, bertottiClassical, bertottiPlan } from '../../models/loss/laws/bertotti.js';
import type { LossUnit, Parameters } from '../../models/loss/model.js';
import { lossModelNamed } from '../../models/loss/models.js';
import { conversion } from '../../models/loss/points.js';
import type { ExportJob, LossForm } from './job.js';

function bertottiHolding(held: ParameterPlan, equation: string): LossForm {
  return {
    law: bertotti.law,
    equation: () => equation,
    fit: (samples) => fitFormula(bertotti.law, samples, bertottiPlan(samples, held)),
  };
}

export const SQUARE_HYSTERESIS = bertottiHolding(
  { alpha: 2 },
  'P = kh·f·B² + ke·f²·B² + ka·(f·B)^1.5',
);

export const NO_EXCESS = bertottiHolding({ ka: 0 }, 'P = kh·f·B^alpha + ke·f²·B²');

/** For a solver that takes Bertotti's form whole. A card of that form keeps its own numbers. */
export function fullBertotti(job: ExportJob, unit: LossUnit): Parameters | undefined {
  const { loss } = job.card;
  const isSameForm =
    loss &&
    [bertotti, bertottiClassical].includes(lossModelNamed(loss.model)) &&
    !('theta' in loss.parameters) &&
    job.known.frequencyHz === undefined &&
    job.known.minBPeakT === undefined;
  const factor = loss && conversion(loss.lossUnit, unit, job.known.densityKgPerM3);
  if (!isSameForm || !factor) return job.refit(bertotti, unit);
  const { kh, alpha, ke, ka } = loss.parameters;
  const held = { kh: kh * factor, alpha, ke: ke * factor, ka: ka * factor };
  return job.refit(bertottiHolding(held, bertotti.equation(held)), unit);
}
