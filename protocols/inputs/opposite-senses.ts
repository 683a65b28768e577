import {
  isTurning,
  joinSenses,
  mismatchOf,
  oneSenseWarning,
} from '../../src/analysis/files/both-senses.js';
import type { InputAnalysis } from './analyze-files.js';

/** Two loci that differ only in their sense become one point, in the place of the earlier. */
export function joinOppositeSenses(analyses: readonly InputAnalysis[]): void {
  const waiting = analyses.flatMap((analysis) =>
    analysis.results
      .filter(isTurning)
      .filter(({ loci }) => loci === undefined)
      .map((result) => {
        const name = [analysis.file, result.point.label].filter(Boolean).join(', locus ');
        return { analysis, result, name };
      }),
  );
  for (let first = waiting.shift(); first !== undefined; first = waiting.shift()) {
    const { analysis, result } = first;
    const mismatches = waiting.map((other) => mismatchOf(result.point, other.result.point));
    const least = mismatches.reduce((a, b) => Math.min(a, b), Infinity);
    if (!(least <= 1)) {
      result.point.warnings.push(oneSenseWarning(result));
      continue;
    }
    const [second] = waiting.splice(mismatches.indexOf(least), 1);
    const joined = joinSenses(result, second.result, analysis.material.densityKgPerM3);
    analysis.results[analysis.results.indexOf(result)] = joined;
    second.analysis.results.splice(second.analysis.results.indexOf(second.result), 1);
    analysis.notes.push(
      `${first.name} and ${second.name} turn in opposite senses, and make one point with the mean of their losses.`,
    );
  }
}
