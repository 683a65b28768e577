import type { Condition, LossLaw, Term } from '../model.js';
import { type FluxLoop, rateRatio } from './shape.js';

/** The loss at one point, by the model's own treatment of waveforms. */
export function termsAt(law: LossLaw, condition: Condition): Term[] {
  const { frequencyHz, bPeakT, temperatureC, shape } = condition;
  if (shape === undefined) return law.sine(frequencyHz, bPeakT, temperatureC);
  if (law.waveform) return law.waveform({ frequencyHz, bPeakT, temperatureC, shape });
  return inTimeDomain(law.sine, condition, shape.loops);
}

/**
 * Each term goes as |dB/dt| to its own exponent, with the coefficient that it has at the swing of
 * the loop. For Steinmetz's one term this is the iGSE; for Bertotti's three, his time-domain form.
 */
export function inTimeDomain(
  sine: LossLaw['sine'],
  { frequencyHz, bPeakT, temperatureC }: Condition,
  loops: readonly FluxLoop[],
): Term[] {
  let sum: Term[] = [];
  for (const loop of loops) {
    const terms = sine(frequencyHz, bPeakT * loop.swing, temperatureC);
    for (const term of terms) term.loss *= rateRatio(loop, term.alpha);
    sum = addTerms(terms, sum);
  }
  return sum;
}

/** Each segment loses, for its share of the period, what a symmetric triangle of its slope does. */
export function asComposite(
  triangle: LossLaw['sine'],
  { frequencyHz, bPeakT, temperatureC }: Condition,
  loops: readonly FluxLoop[],
): Term[] {
  let sum: Term[] = [];
  for (const { swing, segments } of loops) {
    for (const { share, rate } of segments) {
      const terms = triangle((frequencyHz * rate) / (4 * swing), bPeakT * swing, temperatureC);
      for (const term of terms) term.loss *= share;
      sum = addTerms(terms, sum);
    }
  }
  return sum;
}

/** Adds `others` into `terms`. The exponent of a sum is the mean of its parts', by loss. */
function addTerms(terms: Term[], others: readonly Term[]): Term[] {
  others.forEach(({ loss, alpha }, i) => {
    const term = terms[i];
    term.loss += loss;
    if (term.loss !== 0) term.alpha += ((alpha - term.alpha) * loss) / term.loss;
  });
  return terms;
}
