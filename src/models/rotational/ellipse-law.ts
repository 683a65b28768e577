import { InputError } from '../../errors.js';
import { clamp } from '../../signal/samples.js';
import { rounded } from '../../text.js';
import { coverageOf } from '../loss/coverage.js';
import { levelsOf, SAME_KELVIN, SAME_RATIO } from '../loss/fit/levels.js';
import type { FittedLoss } from '../loss/fitted.js';
import type { LossPart, LossUnit, Term } from '../loss/model.js';
import { conversion, describeRange, describeSpan, usedPoints } from '../loss/points.js';
import { lawOf } from '../loss/predict.js';
import { REFERENCE_TEMPERATURE_C } from '../loss/temperature.js';
import { circularLaw } from './circular.js';
import type { RotationalSection } from './section.js';

/** The sections of a card that give the loss of a rotating flux. */
export interface LossSections {
  loss?: FittedLoss;
  rotational?: RotationalSection;
}

interface ShapeLaw {
  /** One value for each of the law's `parts`. */
  lossAt: (frequencyHz: number, bPeakT: number) => number[];
  isOutsideData: (frequencyHz: number, bPeakT: number) => boolean;
  /** The range of its data, in words. */
  data: string;
  /** Set where the data hold one frequency. */
  onlyHz?: number;
}

/** The two laws between which every ellipse lies, at one temperature and in the same parts. */
export interface EllipseLaw {
  lossUnit: LossUnit;
  temperatureC?: number;
  parts: LossPart[];
  alternating: ShapeLaw;
  circular: ShapeLaw;
  /** The law that the card lacks, and that is taken from the other. */
  assumed?: 'alternating' | 'circular';
  warnings: string[];
  isTemperatureOutside: boolean;
}

export const CIRCULAR_ASSUMPTION =
  'The card has no rotational data, so a circle is taken to lose twice what an alternating flux of the same peak does. That is exact for classical eddy loss and near the truth at low flux, but too high toward saturation, where the hysteresis loss of a circle vanishes.';

type Source = Omit<ShapeLaw, 'lossAt'> & { termsAt: (f: number, b: number) => Term[] };
type Range = FittedLoss['range'];

export function ellipseLawOf(
  { loss, rotational }: LossSections,
  statedC: number | undefined,
): EllipseLaw {
  const { lossUnit } = loss ?? rotational ?? {};
  if (lossUnit === undefined) {
    throw new InputError('The card holds no loss model. Fit it again with a run or a loss table.');
  }
  if (rotational && conversion(rotational.lossUnit, lossUnit) === undefined) {
    throw new InputError('The card mixes W/kg and W/m³. Fit it again with --density-kg-per-m3.');
  }
  const { temperatureC, ...onTemperature } = temperatureFor({ loss, rotational }, statedC);
  const measured = [
    loss && alternatingSource(loss, temperatureC ?? REFERENCE_TEMPERATURE_C),
    rotational && circularSource(rotational),
  ];
  const sources = measured.filter((source) => source !== undefined);
  const parts = sharedParts(sources.map(({ termsAt }) => termsAt(1, 1).map(({ part }) => part)));
  const [alternating, circular] = measured.map((source, i): ShapeLaw => {
    const { termsAt, ...rest } = source ?? sources[0];
    const factor = source ? 1 : [0.5, 2][i];
    return { ...rest, lossAt: (f, b) => inParts(termsAt(f, b), parts, factor) };
  });
  let assumed: EllipseLaw['assumed'];
  if (sources.length < 2) assumed = loss ? 'circular' : 'alternating';
  return { lossUnit, temperatureC, parts, alternating, circular, assumed, ...onTemperature };
}

/** Data at one frequency say nothing of another. */
export function checkFrequency({ onlyHz }: ShapeLaw, frequencyHz: number): void {
  if (onlyHz === undefined || Math.abs(Math.log(frequencyHz / onlyHz)) <= 2 * Math.log(SAME_RATIO))
    return;
  throw new InputError(
    `The card was fitted at ${rounded(onlyHz)} Hz alone, which cannot give the loss at ${rounded(frequencyHz)} Hz. Fit data with two frequencies or more.`,
  );
}

function alternatingSource(loss: FittedLoss, temperatureC: number): Source {
  const { sine } = lawOf(loss);
  const reasonsOutside = coverageOf(loss);
  const frequencies = levelsOf(usedPoints(loss), 'frequencyHz');
  return {
    termsAt: (f, b) => sine(f, b, temperatureC),
    isOutsideData: (frequencyHz, bPeakT) =>
      isOutsideBox(loss.range, frequencyHz, bPeakT) ||
      reasonsOutside({ frequencyHz, bPeakT }).length > 0,
    data: `alternating data, ${describeRange(loss.range)}`,
    onlyHz: frequencies.length === 1 ? frequencies[0].value : undefined,
  };
}

function circularSource({ model, parameters, range }: RotationalSection): Source {
  return {
    termsAt: circularLaw(model, parameters),
    isOutsideData: (frequencyHz, bPeakT) => isOutsideBox(range, frequencyHz, bPeakT),
    data: `rotational data, ${describeRange(range)}`,
    onlyHz: 'onlyHz' in parameters ? parameters.onlyHz : undefined,
  };
}

function isOutsideBox(range: Range, frequencyHz: number, bPeakT: number): boolean {
  const isOutside = (value: number, { min, max }: Range['bPeakT']): boolean =>
    value < min / SAME_RATIO || value > max * SAME_RATIO;
  return isOutside(frequencyHz, range.frequencyHz) || isOutside(bPeakT, range.bPeakT);
}

/** The finest split that both laws can give. */
function sharedParts(lists: readonly LossPart[][]): LossPart[] {
  const all = new Set(lists.flat());
  if (all.has('total')) return ['total'];
  return all.has('dynamic') ? ['hysteresis', 'dynamic'] : [...all];
}

function inParts(terms: readonly Term[], parts: readonly LossPart[], factor: number): number[] {
  const values = parts.map(() => 0);
  for (const { part, loss } of terms) {
    const index = parts.indexOf(part);
    values[index < 0 ? parts.length - 1 : index] += factor * loss;
  }
  return values;
}

function temperatureFor(
  { loss, rotational }: LossSections,
  statedC: number | undefined,
): Pick<EllipseLaw, 'temperatureC' | 'warnings' | 'isTemperatureOutside'> {
  const span = loss?.range.temperatureC;
  const isDefaulted = statedC === undefined && span && span.max - span.min > SAME_KELVIN;
  const temperatureC = isDefaulted ? REFERENCE_TEMPERATURE_C : statedC;
  if (temperatureC === undefined) return { warnings: [], isTemperatureOutside: false };
  const outside = Object.entries({ alternating: loss, rotational }).flatMap(([name, section]) => {
    const own = section?.range.temperatureC;
    if (!section) return [];
    if (!own) return [`The ${name} data state no temperature, so that loss does not follow it.`];
    if (Math.abs(temperatureC - clamp(temperatureC, own.min, own.max)) <= SAME_KELVIN) return [];
    return [`The temperature is outside the ${name} data, ${describeSpan(own, '°C')}.`];
  });
  const defaulted = `No temperature was given, so this is at ${REFERENCE_TEMPERATURE_C} °C.`;
  return {
    temperatureC,
    warnings: isDefaulted ? [defaulted, ...outside] : outside,
    isTemperatureOutside: outside.length > 0,
  };
}
