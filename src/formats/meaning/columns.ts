import { InputError } from '../../errors.js';
import { largestMagnitude } from '../../signal/samples.js';
import { listOf, rounded } from '../../text.js';
import { type Heading, headingOf, keyOf } from '../headings/heading.js';
import { QUANTITIES, type Quantity } from '../headings/quantities.js';
import { inSi, type Unit, unitChoices, unitOf } from '../headings/units.js';
import {
  columnFlag,
  type Reading,
  STATED_COLUMNS,
  STATED_UNITS,
  type StatedUnit,
} from '../options.js';
import { type Column, nameOf, namesOf, placeOf, quoted, type Table } from '../table.js';

export interface HeadedColumn extends Column {
  heading: Heading;
}

// Above any material's saturation, with room for μ0·H.
const LARGEST_LIKELY_T = 3.5;
const USUAL_UNITS: Partial<Record<Quantity, string>> = {
  ...{ time: 's', frequency: 'Hz', b: 'T', j: 'T', h: 'A/m', bias: 'A/m', temperature: '°C' },
  ...{ uncertainty: 'W/kg', current: 'V', secondary: 'V', integrator: 'V' },
};
const CORNER = /\\|(?<=[\])])\s*\/(?=\s*[fbj]\b)|(?<=^[bhjf])\s*\/(?=\s*[fbj]\b)/i;

/** A table's columns by what they hold. It keeps a record of how each one was read. */
export class Columns {
  readonly all: HeadedColumn[];
  readonly place: string;
  private readonly uses = new Map<HeadedColumn, string>();

  constructor(
    readonly table: Table,
    readonly reading: Reading,
  ) {
    this.place = placeOf(reading.file, table);
    this.all = table.columns.map((column) => ({ ...column, heading: headingOfColumn(column) }));
    // Beside a channel A, B is a channel too.
    const [a, b] = ['a', 'b'].map((letter) => this.all.find(({ name }) => keyOf(name) === letter));
    if (a && b && !b.heading.unit) b.heading = a.heading;
    for (const quantity of STATED_COLUMNS) this.applyStated(quantity);
  }

  /** The columns that hold a quantity. Those that name it shut out those that only have its unit. */
  of(quantity: Quantity): HeadedColumn[] {
    const found = this.all.filter(({ heading }) => heading.quantity === quantity);
    const named = found.filter(({ heading }) => heading.isNamed);
    return named.length > 0 ? named : found;
  }

  /** Refuses to choose among several. */
  one(quantity: Quantity, among = this.of(quantity)): HeadedColumn | undefined {
    if (among.length < 2) return among.at(0);
    const stated = STATED_COLUMNS.find((name) => name === quantity);
    throw new InputError(
      `${this.place}: ${namesOf(among)} could each be ${QUANTITIES[quantity].label}. ${stated ? `Choose one with ${columnFlag(stated)} COLUMN` : 'Keep one of them'}.`,
    );
  }

  /** Gives a column a meaning that its own heading does not state. */
  assign(column: HeadedColumn, quantity: Quantity): HeadedColumn {
    column.heading = { ...column.heading, quantity, isNamed: true };
    return column;
  }

  /** A column in SI units. `unstated` is the unit to take where neither file nor user gives one. */
  read(column: HeadedColumn, unstated?: string): { values: Float64Array; unit?: Unit } {
    const { quantity = 'other', frequencyHz } = column.heading;
    const { unit, isAssumed } = this.unitFor(column, quantity, unstated ?? USUAL_UNITS[quantity]);
    const at = frequencyHz === undefined ? '' : ` at ${frequencyHz} Hz`;
    const inUnit = unit === undefined ? '' : ` in ${unit.symbol}${isAssumed ? ' (assumed)' : ''}`;
    const isShunt = quantity === 'current' && unit?.dimension === 'voltage';
    this.uses.set(
      column,
      `${nameOf(column)} is ${isShunt ? 'the shunt voltage' : QUANTITIES[quantity].label}${at}${inUnit}`,
    );
    const isSi = unit === undefined || (unit.factor === 1 && unit.offset === 0);
    const values = isSi ? column.values : column.values.map((value) => inSi(value, unit));
    if (unit?.dimension === 'flux') this.checkFlux(column, values, unit);
    return { values, unit };
  }

  /** A column of amplitudes in SI units, halved where they are from peak to peak. */
  readPeaks(column: HeadedColumn): Float64Array {
    const { peakToPeak = false } = this.reading.options;
    const isFlux = column.heading.quantity !== 'h';
    if (!column.heading.isPeakToPeak && !(peakToPeak && isFlux)) return this.read(column).values;
    const halved = { ...column, values: column.values.map((value) => value / 2) };
    const { values } = this.read(halved);
    this.uses.set(column, `${this.uses.get(halved)}, from peak to peak`);
    this.uses.delete(halved);
    return values;
  }

  /** Adds the sentence that says what the table is and what each column was taken for. */
  describe(what: string): void {
    const unused = this.all.filter((column) => !this.uses.has(column));
    const uses = [...this.uses].sort(([a], [b]) => a.position - b.position).map(([, use]) => use);
    const shown =
      uses.length > 14 ? [...uses.slice(0, 12), `${uses.length - 12} more alike`] : uses;
    const rest = unused.length > 4 ? `${unused.length} other columns` : namesOf(unused);
    this.reading.notes.push(
      `${this.place}: ${what}; ${listOf(shown, 'and')}${unused.length > 0 ? `; not used: ${rest}` : ''}.`,
    );
  }

  private applyStated(quantity: (typeof STATED_COLUMNS)[number]): void {
    const wanted = this.reading.options.columns?.[quantity];
    if (wanted === undefined) return;
    const chosen = wanted === 'none' ? [] : this.named(wanted);
    const rivals = this.all.filter(({ heading }) => heading.quantity === quantity);
    const isChannel = quantity === 'current' || quantity === 'secondary';
    if (chosen.length === 0 && wanted !== 'none') {
      const absent = `${this.place} has no column ${quoted(wanted)}`;
      // Among several files, a flag may be meant for another: a curve has no column of loss.
      const has = (other: Quantity): boolean => this.of(other).length > 0;
      if (rivals.length > 0 || !(has('loss') || (has('h') && (has('b') || has('j'))))) {
        throw new InputError(
          `${absent}. Give ${columnFlag(quantity)} a position from 1, or one of ${namesOf(this.all)}.`,
        );
      }
      this.reading.warnings.push(`${absent}, so ${columnFlag(quantity)} does not apply to it.`);
    }
    for (const rival of rivals) this.assign(rival, isChannel ? 'voltage' : 'other');
    for (const column of chosen) {
      const isIntegrator = quantity === 'secondary' && column.heading.quantity === 'integrator';
      this.assign(column, isIntegrator ? 'integrator' : quantity);
    }
  }

  /** By the whole name, else the name without its unit, else the position. */
  private named(wanted: string): HeadedColumn[] {
    const tests: ((column: Column) => boolean)[] = [
      ({ name }) => name === wanted,
      ({ name }) => name !== '' && keyOf(name) === keyOf(wanted),
      ({ name }) => name !== '' && keyOf(name.replace(/[[(].*/, '')) === keyOf(wanted),
      ({ position }) => String(position) === wanted.trim(),
    ];
    return tests.map((test) => this.all.filter(test)).find((found) => found.length > 0) ?? [];
  }

  private unitFor(
    column: HeadedColumn,
    quantity: Quantity,
    unstated: string | undefined,
  ): { unit?: Unit; isAssumed: boolean } {
    const { dimensions, label } = QUANTITIES[quantity];
    const { unit, strangeUnit } = column.heading;
    const flag = unitFlagOf(quantity);
    const stated = flag && statedUnit(this.reading, flag);
    if (stated) {
      if (unit !== undefined && unit !== stated) {
        this.reading.warnings.push(
          `${this.place}: ${nameOf(column)} is headed ${unit.symbol}, and was read in ${stated.symbol} as --${flag}-unit says.`,
        );
      }
      return { unit: stated, isAssumed: false };
    }
    if (dimensions.length === 0 || (unit && dimensions.includes(unit.dimension))) {
      return { unit: dimensions.length > 0 ? unit : undefined, isAssumed: false };
    }
    const wrong = unit?.symbol ?? strangeUnit;
    if (wrong === undefined && quantity !== 'loss') {
      if (quantity === 'h' && unstated === 'A/m') {
        this.reading.warnings.push(
          `${this.place}: H has no unit and was read in A/m. Pass --h-unit to confirm or correct that.`,
        );
      }
      return { unit: unitOf(unstated ?? ''), isAssumed: true };
    }
    if (wrong === undefined && unstated !== undefined)
      return { unit: unitOf(unstated), isAssumed: false };
    throw new InputError(
      `${this.place}: ${nameOf(column)} ${wrong === undefined ? `holds ${label} but gives no unit` : `is in ${quoted(wrong)}, which is no known unit of ${label}`}. ${flag ? `Pass --${flag}-unit with` : 'Head it with'} ${unitChoices(dimensions)}.`,
    );
  }

  private checkFlux(column: HeadedColumn, valuesT: Float64Array, unit: Unit): void {
    const largestT = largestMagnitude(valuesT.filter(Number.isFinite));
    const isStated =
      column.heading.unit !== undefined || this.reading.options.units?.b !== undefined;
    // Samples taken in a strong magnet do pass the likely range.
    if (largestT <= LARGEST_LIKELY_T * (isStated ? 6 : 1)) return;
    throw new InputError(
      `${this.place}: ${nameOf(column)} reaches ${rounded(largestT / unit.factor)}, which cannot be in ${unit.symbol}. Pass --b-unit with ${unitChoices(['flux'])}.`,
    );
  }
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

/** What follows the stroke in a corner such as "B [T] \ f [kHz]": it heads the other columns. */
export function headingAcross({ name }: Column): Heading {
  return headingOf(name.split(CORNER).at(1) ?? '');
}

function headingOfColumn({ name, unit, group }: Column): Heading {
  const isNumber = /^[\d.]+$/.test(name);
  const dimension = unitOf(unit ?? '')?.dimension;
  const own =
    isNumber && dimension === 'frequency'
      ? headingOf(`${name} ${unit}`)
      : headingOf(name.split(CORNER)[0], unit);
  if (group === undefined) return own;
  const shared = headingOf(group, unitOf(name) ? name : unit);
  const isUnitOnly = shared.quantity !== undefined && unitOf(name) !== undefined;
  const isShared = isUnitOnly || ((own.isBare || isNumber) && shared.quantity !== 'frequency');
  return {
    ...(isShared
      ? {
          ...shared,
          unit: own.unit ?? shared.unit,
          isBare: own.isBare && shared.quantity === undefined,
        }
      : own),
    frequencyHz: own.frequencyHz ?? shared.frequencyHz,
    temperatureC: own.temperatureC ?? shared.temperatureC,
    bPeakT: own.bPeakT ?? shared.bPeakT,
  };
}
