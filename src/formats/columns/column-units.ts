import { InputError } from '../../errors.js';
import { largestMagnitude } from '../../signal/samples.js';
import { rounded } from '../../text.js';
import { QUANTITIES, type Quantity } from '../headings/quantities.js';
import { type Unit, unitChoices, unitOf } from '../headings/units.js';
import { type Reading, STATED_UNITS, type StatedUnit } from '../options.js';
import { nameOf, quoted } from '../table.js';
import type { HeadedColumn } from './column-headings.js';

interface Context {
  place: string;
  reading: Reading;
}

/** Above any material's saturation, with room for μ0·H. */
export const LARGEST_LIKELY_T = 3.5;
// A curve continued for a solver, or a sample in a strong magnet, does pass that.
const LARGEST_STATED_T = 20;
const USUAL_UNITS: Partial<Record<Quantity, string>> = {
  ...{ time: 's', frequency: 'Hz', b: 'T', j: 'T', h: 'A/m', bias: 'A/m', temperature: '°C' },
  ...{ uncertainty: 'W/kg', current: 'V', secondary: 'V', integrator: 'V' },
  ...{ fluxCoil: 'V', fieldCoil: 'V' },
};

/** The unit of a column: the user's, else its own, else `unstated`, else the usual one. A loss has no usual one. */
export function unitFor(
  { place, reading }: Context,
  column: HeadedColumn,
  unstated?: string,
): { unit?: Unit; isAssumed: boolean } {
  const { quantity = 'other', unit, strangeUnit } = column.heading;
  const { dimensions, label } = QUANTITIES[quantity];
  if (dimensions.length === 0) return { isAssumed: false };
  const own = unit && dimensions.includes(unit.dimension) ? unit : undefined;
  const flag = unitFlagOf(quantity);
  const stated = flag && statedUnit(reading, flag);
  if (stated && own && own !== stated) {
    const isKept = reading.isOneOfSeveral;
    reading.warnings.push(
      `${place}: ${nameOf(column)} is headed ${own.symbol}, and was read ${isKept ? `so: among several files, --${flag}-unit is for those that state none` : `in ${stated.symbol} as --${flag}-unit says`}.`,
    );
    if (isKept) return { unit: own, isAssumed: false };
  }
  if (stated ?? own) return { unit: stated ?? own, isAssumed: false };

  const wrong = unit?.symbol ?? strangeUnit;
  if (wrong !== undefined || (quantity === 'loss' && unstated === undefined)) {
    const cause =
      wrong === undefined
        ? `holds ${label} but gives no unit`
        : `is in ${quoted(wrong)}, which is no known unit of ${label}`;
    throw new InputError(
      `${place}: ${nameOf(column)} ${cause}. ${flag ? `Pass --${flag}-unit with` : 'Head it with'} ${unitChoices(dimensions)}.`,
    );
  }
  // Unlike B and time, nothing in the numbers shows a wrong unit of H.
  const warning = `${place}: H has no unit and was read in A/m. Pass --h-unit to confirm or correct that.`;
  if (quantity === 'h' && !reading.warnings.includes(warning)) reading.warnings.push(warning);
  return { unit: unitOf(unstated ?? USUAL_UNITS[quantity] ?? ''), isAssumed: true };
}

/** Refuses a flux density that can only be in a smaller unit. */
export function checkFlux(
  { place, reading }: Context,
  column: HeadedColumn,
  valuesT: Float64Array,
  unit: Unit,
): void {
  const largestT = largestMagnitude(
    valuesT.includes(Infinity) || valuesT.includes(-Infinity)
      ? valuesT.filter(Number.isFinite)
      : valuesT,
  );
  const isStated = (column.heading.unit ?? reading.options.units?.b) !== undefined;
  if (largestT <= (isStated ? LARGEST_STATED_T : LARGEST_LIKELY_T)) return;
  throw new InputError(
    `${place}: ${nameOf(column)} reaches ${rounded(largestT / unit.factor)}, which cannot be in ${unit.symbol}. Pass --b-unit with ${unitChoices(['flux'])}.`,
  );
}

export function statedUnit({ options }: Reading, quantity: StatedUnit): Unit | undefined {
  const text = options.units?.[quantity];
  if (text === undefined) return undefined;
  const unit = unitOf(text);
  const { dimensions, label } = QUANTITIES[quantity];
  if (unit !== undefined && dimensions.includes(unit.dimension)) return unit;
  throw new InputError(
    `${quoted(text)} is no unit of ${label}. Give --${quantity}-unit ${unitChoices(dimensions)}.`,
  );
}

function unitFlagOf(quantity: Quantity): StatedUnit | undefined {
  const shared = quantity === 'j' ? 'b' : quantity === 'integrator' ? 'secondary' : quantity;
  return STATED_UNITS.find((name) => name === shared);
}
