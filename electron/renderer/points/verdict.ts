import type { AnalysedPoint } from '../../../server/messages.js';

/** A point of a run or of a file. */
export type Point = AnalysedPoint['point'];

interface Verdict {
  tone: 'good' | 'warn' | 'bad';
  /** So that colour is never the only sign. */
  sign: string;
  text: string;
}

/** None for a point from a file that nothing is wrong with. */
export function verdictOf({ skipped, converged, warnings, grade }: Point): Verdict | undefined {
  if (skipped) return { tone: 'bad', sign: '–', text: 'skipped' };
  if (converged === false) return { tone: 'bad', sign: '✕', text: 'missed its tolerance' };
  if (grade?.passes === false) return { tone: 'warn', sign: '!', text: "over its grade's limit" };
  if (warnings.length > 0) return { tone: 'warn', sign: '!', text: 'has a warning' };
  return converged ? { tone: 'good', sign: '✓', text: 'in tolerance' } : undefined;
}
