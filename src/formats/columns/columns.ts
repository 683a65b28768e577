import { InputError } from '../../errors.js';
import { listOf } from '../../text.js';
import { keyOf } from '../headings/heading.js';
import { QUANTITIES, type Quantity } from '../headings/quantities.js';
import { inSi, type Unit } from '../headings/units.js';
import { columnFlag, type Reading, STATED_COLUMNS, type StatedColumn } from '../options.js';
import { type Column, nameOf, namesOf, placeOf, quoted, type Table } from '../table.js';
import { type HeadedColumn, headedColumns } from './column-headings.js';
import { checkFlux, unitFor } from './column-units.js';

const VECTORS: readonly Quantity[] = ['b', 'j', 'h'];
/** For each file's notes, the columns of its latest table: the sheets of a workbook repeat them. */
const lastDescribed = new WeakMap<string[], string>();

/** A table's columns by what they hold. It keeps a record of how each one was read. */
export class Columns {
  readonly all: HeadedColumn[];
  readonly place: string;
  /** The axes of a vector, where the user listed several columns for it. */
  readonly statedAxes = new Map<Quantity, HeadedColumn[]>();
  private readonly uses = new Map<HeadedColumn, string>();

  constructor(
    readonly table: Table,
    readonly reading: Reading,
  ) {
    this.place = placeOf(reading.file, table);
    this.all = headedColumns(table.columns);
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
    const { quantity = 'other', frequencyHz, axisRatio } = column.heading;
    const { unit, isAssumed } = unitFor(this, column, unstated);
    const at = `${axisRatio ? ' under circular flux' : ''}${frequencyHz === undefined ? '' : ` at ${frequencyHz} Hz`}`;
    const inUnit = unit === undefined ? '' : ` in ${unit.symbol}${isAssumed ? ' (assumed)' : ''}`;
    const isShunt = quantity === 'current' && unit?.dimension === 'voltage';
    this.uses.set(
      column,
      `${nameOf(column)} is ${isShunt ? 'the shunt voltage' : QUANTITIES[quantity].label}${at}${inUnit}`,
    );
    const isSi = unit === undefined || (unit.factor === 1 && unit.offset === 0);
    const values = isSi ? column.values : column.values.map((value) => inSi(value, unit));
    if (unit?.dimension === 'flux') checkFlux(this, column, values, unit);
    return { values, unit };
  }

  /** A column of amplitudes in SI units, halved where they are from peak to peak. */
  readPeaks(column: HeadedColumn, isPeakToPeak = false): Float64Array {
    if (!column.heading.isPeakToPeak && !isPeakToPeak) return this.read(column).values;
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
    const said = `; ${listOf(shown, 'and')}${unused.length > 0 ? `; not used: ${rest}` : ''}.`;
    const { notes } = this.reading;
    const isAsBefore = lastDescribed.get(notes) === said;
    lastDescribed.set(notes, said);
    notes.push(`${this.place}: ${what}${isAsBefore ? ', in the same columns.' : said}`);
  }

  private applyStated(quantity: StatedColumn): void {
    const wanted = this.reading.options.columns?.[quantity];
    if (wanted === undefined) return;
    const chosen = wanted === 'none' ? [] : this.named(wanted);
    if (chosen.length === 0 && VECTORS.includes(quantity) && wanted.includes(',')) {
      this.statedAxes.set(quantity, this.listed(wanted, quantity));
      return;
    }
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

  private listed(list: string, quantity: StatedColumn): HeadedColumn[] {
    const found = list.split(',').map((name) => this.named(name.trim()));
    const axes = [...new Set(found.flat())];
    if (
      found.every(({ length }) => length === 1) &&
      axes.length === found.length &&
      axes.length < 4
    )
      return axes;
    throw new InputError(
      `${this.place}: ${quoted(list)} does not name two or three different columns. Give ${columnFlag(quantity)} positions from 1, or some of ${namesOf(this.all)}.`,
    );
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
}
