import { clamp } from '../../signal/samples.js';
import type { ParameterPlan } from './fit/formula.js';
import { levelsOf } from './fit/levels.js';
import type { Parameters, Sample } from './model.js';

/** The temperature of a point that states none. */
export const REFERENCE_TEMPERATURE_C = 20;

/** The eddy term falls as the resistivity rises: Kuczmann and Orosz (2023), (19). */
export const resistivityLaw = {
  units: { theta: '1/K', referenceC: '°C' },
  plan: (samples: readonly Sample[], referenceC = REFERENCE_TEMPERATURE_C): ParameterPlan =>
    levelsOf(samples, 'temperatureC').length < 2
      ? {}
      : { theta: { start: 1e-3, min: 0, max: 0.01 }, referenceC },
  factor: (parameters: Parameters): ((temperatureC: number) => number) => {
    if (!('theta' in parameters)) return () => 1;
    const { theta, referenceC } = parameters;
    return (temperatureC) => 1 / (1 + theta * (temperatureC - referenceC));
  },
  text: (parameters: Parameters): string =>
    'theta' in parameters ? '/(1 + theta·(T − referenceC))' : '',
};

/** A parabola in the logarithm of the loss, which can follow a ferrite's minimum. */
export const parabolaLaw = {
  units: { coldC: '°C', hotC: '°C' },
  plan: (samples: readonly Sample[]): ParameterPlan => {
    const levels = levelsOf(samples, 'temperatureC');
    if (levels.length < 2) return {};
    const [coldC, hotC] = [levels[0].value, levels[levels.length - 1].value];
    return { tilt: { start: 0 }, bend: levels.length > 2 ? { start: 0 } : 0, coldC, hotC };
  },
  factor: (parameters: Parameters): ((temperatureC: number) => number) => {
    if (!('coldC' in parameters)) return () => 1;
    const { tilt, bend, coldC, hotC } = parameters;
    return (temperatureC) => {
      const x = placeBetween(temperatureC, coldC, hotC);
      return Math.exp(tilt * x + bend * squareWithin(x));
    };
  },
  text: (parameters: Parameters): string =>
    'coldC' in parameters
      ? '·exp(tilt·x + bend·x²), where x runs with T from −1 at coldC to 1 at hotC, and x² goes on along its tangent beyond them'
      : '',
};

/** −1 at `low` and 1 at `high`. */
export function placeBetween(value: number, low: number, high: number): number {
  return (2 * value - low - high) / (high - low);
}

/** x² up to ±1, and its tangent beyond, so that a parabola cannot run away outside the data. */
export function squareWithin(x: number): number {
  const edge = clamp(x, -1, 1);
  return edge * (2 * x - edge);
}
