import { listOf, rounded } from '../../../text.js';
import type { FittedLoss } from '../fitted.js';
import type { LossModel, Sample } from '../model.js';
import { levelsOf } from './levels.js';

/** A part whose interval spans more than this ratio is a guess. */
const WIDEST_RATIO = 5;

/** Sentences on what the data cannot determine. */
export function limitsOf(
  model: LossModel,
  samples: readonly Sample[],
  { intervals, range, validation }: Pick<FittedLoss, 'intervals' | 'range' | 'validation'>,
): string[] {
  const frequencies = levelsOf(samples, 'frequencyHz');
  const fluxDensities = levelsOf(samples, 'bPeakT');
  const temperatures = levelsOf(samples, 'temperatureC');
  const sizes = Object.entries(model.sizes ?? {});
  const limits: string[] = [];

  if (frequencies.length === 1) {
    limits.push(
      `The data have one frequency, so they cannot separate hysteresis from eddy and excess loss. The card holds at ${rounded(frequencies[0].value)} Hz only.`,
    );
  } else if (frequencies.length === 2) {
    limits.push(
      "The data have two frequencies, so the loss between and beyond them, and its parts, rest on the model's form and could not be validated.",
    );
  }
  if (fluxDensities.length === 1) {
    limits.push('The data have one flux density, so the loss is assumed to go as B².');
  } else if (
    frequencies.length > 1 &&
    frequencies.every(({ points }) => levelsOf(points, 'bPeakT').length === 1)
  ) {
    limits.push(
      'Each frequency has one flux density, so the effects of the two can hardly be told apart.',
    );
  }

  if (!validation) {
    limits.push(
      'The data are too few to test this model on points left out, so its error flatters it.',
    );
  }

  const loose = sizes.filter(
    ([, name]) => name in intervals && !(intervals[name][1] < WIDEST_RATIO * intervals[name][0]),
  );
  if (loose.length > 0 && sizes.length > 1) {
    const parts = listOf(
      loose.map(([part]) => part),
      'and',
    );
    limits.push(
      `The data do not determine the ${parts} loss within a factor of ${WIDEST_RATIO}. Trust the total, not the parts.`,
    );
  }

  if (temperatures.length === 1) {
    const stated = range.temperatureC
      ? `have one temperature, ${rounded(temperatures[0].value, 3)} °C`
      : 'state no temperature';
    limits.push(`The data ${stated}, so the card has no temperature term.`);
  } else if ('theta' in intervals && intervals.theta[0] <= 0) {
    limits.push('The interval of the temperature coefficient theta reaches zero.');
  } else if (temperatures.length === 2) {
    limits.push('The data have two temperatures, so they cannot show a loss minimum.');
  }
  return limits;
}
