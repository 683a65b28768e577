import { InputError, MeasurementError } from '../../errors.js';
import type { MaterialProperties, OperatingPoint } from '../../material-data.js';
import { extent } from '../../signal/samples.js';
import { listOf, rounded } from '../../text.js';
import { coverageOf } from './coverage.js';
import { levelsOf, SAME_KELVIN, SAME_RATIO } from './fit/levels.js';
import type { FittedLoss, FittedPoint } from './fitted.js';
import { type LossLaw, type LossPart, type LossUnit, type Term, totalOf } from './model.js';
import { lossModelNamed } from './models.js';
import {
  conditionOf,
  conversion,
  describePoint,
  describeRange,
  operatingPointOf,
  usedPoints,
} from './points.js';
import { REFERENCE_TEMPERATURE_C } from './temperature.js';
import { termsAt } from './waveform/evaluate.js';
import { WAVEFORM_METHODS, type WaveformMethod } from './waveform/methods.js';
import { type Shape, shapeOf, shapeOfPoint } from './waveform/shape.js';

/** One period, as corners joined by straight lines. The closing point is not repeated. */
export interface FluxWaveform {
  frequencyHz: number;
  timeS: ArrayLike<number>;
  bT: ArrayLike<number>;
  temperatureC?: number;
}

export type LossParts = Partial<Record<LossPart, number>>;

export interface Prediction extends OperatingPoint {
  lossWPerKg?: number;
  lossWPerM3?: number;
  energyJPerM3?: number;
  /** Absent where the model or the method does not separate the loss. */
  partsWPerKg?: LossParts;
  partsWPerM3?: LossParts;
  minorLoops?: number;
  extrapolated: boolean;
  warnings: string[];
}

/** A mid-point further from zero than this share of the peak counts as a DC bias. */
export const BIAS_SHARE = 0.05;

export function lawOf({ model, parameters }: FittedLoss): LossLaw {
  return lossModelNamed(model).law(parameters);
}

/** Each fitted point with the model's loss there, and its relative error. */
export function residualsOf(
  fit: FittedLoss,
): (FittedPoint & { modelLoss: number; errorPercent: number })[] {
  const law = lawOf(fit);
  return fit.points.map((point) => {
    const modelLoss = totalOf(termsAt(law, conditionOf(point)));
    return { ...point, modelLoss, errorPercent: 100 * (modelLoss / point.loss - 1) };
  });
}

/** `method` names a waveform method in place of the model's own. */
export function lossPredictor(
  fit: FittedLoss,
  { densityKgPerM3 }: MaterialProperties,
  method?: string,
): (at: OperatingPoint | FluxWaveform) => Prediction {
  const law = lawOf(fit);
  const ofWaveform = method === undefined ? termsAt : methodNamed(method);
  const reasonsOutside = coverageOf(fit);
  const frequencies = levelsOf(usedPoints(fit), 'frequencyHz');
  const temperatures = fit.range.temperatureC;
  const followsTemperature = temperatures && temperatures.max - temperatures.min > SAME_KELVIN;

  return (at) => {
    const { point, shape, warnings } = 'bT' in at ? fromWaveform(at) : fromPoint(at);
    if (frequencies.length === 1) refuseOtherFrequency(point, frequencies[0].value);
    if (frequencies.length === 1 && shape) {
      warnings.push('One frequency says nothing on how the loss follows the waveform.');
    }
    if (followsTemperature && point.temperatureC === undefined) {
      point.temperatureC = REFERENCE_TEMPERATURE_C;
      warnings.push(`No temperature was given, so this is at ${REFERENCE_TEMPERATURE_C} °C.`);
    }
    const condition = conditionOf(point);
    const terms = shape ? ofWaveform(law, { ...condition, shape }) : termsAt(law, condition);
    const total = totalOf(terms);
    if (!(total > 0 && total < Infinity)) {
      throw new MeasurementError(
        `The ${fit.model} model gives no positive, finite loss at ${describePoint(point)}. Stay nearer its data, ${describeRange(fit.range)}.`,
      );
    }
    if (terms.some(({ loss }) => loss < 0)) {
      warnings.push('A part of the loss is negative here, so the parts mean nothing.');
    }
    const reasons = reasonsOutside({ ...point, shape });
    const inUnit = (unit: LossUnit): { loss?: number; parts?: LossParts } => {
      const factor = conversion(fit.lossUnit, unit, densityKgPerM3);
      return factor === undefined ? {} : { loss: total * factor, parts: partsOf(terms, factor) };
    };
    const [perKg, perM3] = [inUnit('W/kg'), inUnit('W/m3')];
    return {
      ...point,
      lossWPerKg: perKg.loss,
      lossWPerM3: perM3.loss,
      energyJPerM3: perM3.loss === undefined ? undefined : perM3.loss / point.frequencyHz,
      partsWPerKg: perKg.parts,
      partsWPerM3: perM3.parts,
      minorLoops: shape && 'bT' in at ? shape.loops.length - 1 : undefined,
      extrapolated: reasons.length > 0 || (frequencies.length === 1 && shape !== undefined),
      warnings: [...warnings, ...reasons],
    };
  };
}

interface Query {
  point: OperatingPoint;
  shape?: Shape;
  warnings: string[];
}

function fromPoint(at: OperatingPoint): Query {
  const { frequencyHz, bPeakT, temperatureC = 0 } = at;
  if (!(frequencyHz > 0 && bPeakT > 0 && temperatureC > -273.15)) {
    throw new InputError(
      `There is no loss at ${describePoint(at)}. Give a frequency and a flux density above zero, and a temperature above −273.15 °C.`,
    );
  }
  return { point: operatingPointOf(at), shape: shapeOfPoint(at), warnings: [] };
}

function fromWaveform({ frequencyHz, timeS, bT, temperatureC }: FluxWaveform): Query {
  const shape = shapeOf(
    Array.from(timeS, (time) => (time - timeS[0]) * frequencyHz),
    bT,
  );
  const { min, max } = extent(bT);
  const [bPeakT, biasT] = [(max - min) / 2, (max + min) / 2];
  const { point, warnings } = fromPoint({ frequencyHz, bPeakT, temperatureC });
  if (Math.abs(biasT) > BIAS_SHARE * bPeakT) {
    warnings.push(
      `The waveform has a DC bias of ${rounded(biasT, 3)} T, which adds loss that the model leaves out.`,
    );
  }
  return { point, shape, warnings };
}

function refuseOtherFrequency({ frequencyHz }: OperatingPoint, onlyHz: number): void {
  if (Math.abs(Math.log(frequencyHz / onlyHz)) <= 2 * Math.log(SAME_RATIO)) return;
  throw new InputError(
    `The card was fitted at ${rounded(onlyHz)} Hz alone, which cannot give the loss at ${rounded(frequencyHz)} Hz. Fit data with two frequencies or more.`,
  );
}

function methodNamed(name: string): WaveformMethod {
  if (Object.hasOwn(WAVEFORM_METHODS, name)) return WAVEFORM_METHODS[name];
  throw new InputError(
    `There is no waveform method "${name}". Choose ${listOf(Object.keys(WAVEFORM_METHODS), 'or')}.`,
  );
}

function partsOf(terms: readonly Term[], factor: number): LossParts | undefined {
  if (terms.length < 2) return undefined;
  return Object.fromEntries(terms.map(({ part, loss }) => [part, loss * factor]));
}
