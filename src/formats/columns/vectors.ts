import { InputError } from '../../errors.js';
import { type Component, componentOf, frameOf } from '../headings/components.js';
import { namesOf } from '../table.js';
import type { HeadedColumn } from './column-headings.js';
import type { Columns } from './columns.js';

/** The columns of one vector, in the order of its axes. */
export interface VectorColumns {
  kind: 'B' | 'J' | 'H' | 'coil';
  columns: HeadedColumn[];
}

/** B on two or three axes, with the H that goes with it. */
export interface LocusColumns {
  /** Empty for a file's only locus. */
  label: string;
  flux: VectorColumns;
  field?: VectorColumns;
}

type Found = Component & { column: HeadedColumn };

/** The loci of a table. None where it has one axis, or the user picked a single column of B. */
export function lociIn(columns: Columns): LocusColumns[] {
  const { b, j, secondary } = columns.reading.options.columns ?? {};
  if ((b ?? j ?? secondary) !== undefined && columns.statedAxes.size === 0) return [];
  const all = columns.all.flatMap((column): Found[] => {
    const component = componentOf(column.name, column.unit);
    return component ? [{ ...component, column }] : [];
  });
  const groupsOf = (quantity: Component['quantity']): Found[][] => {
    const stated = columns.statedAxes.get(quantity);
    if (stated) return [stated.map((column) => statedComponent(columns, column, quantity, all))];
    const own = all.filter((found) => found.quantity === quantity);
    // A tester may list the volts of its coils beside the B and H that it made of them.
    const computed = vectorsAmong(own.filter(({ isCoil }) => !isCoil));
    return computed.length > 0 ? computed : vectorsAmong(own);
  };
  const ofB = j === undefined ? groupsOf('b') : [];
  const fluxes = ofB.length > 0 ? ofB : groupsOf('j');
  const fields = columns.reading.options.columns?.h === 'none' ? [] : groupsOf('h');
  return fluxes.map((flux) => {
    const field =
      fields.find(([{ label }]) => label === flux[0].label) ??
      (fields.length === 1 && fluxes.length === 1 ? fields[0] : undefined);
    if (field && !haveSameAxes(flux, field)) {
      const [fluxNames, fieldNames] = [flux, field].map((found) =>
        namesOf(found.map(({ column }) => column)),
      );
      throw new InputError(
        `${columns.place}: ${fluxNames} are not on the axes of ${fieldNames}. List the same axes in --b-column and --h-column, parted by commas.`,
      );
    }
    const stray = all.filter(({ quantity, label }) => quantity === 'h' && label === flux[0].label);
    if (!field && stray.length > 0 && columns.reading.options.columns?.h === undefined) {
      columns.reading.warnings.push(
        `${columns.place}: H is not given on every axis, only as ${namesOf(stray.map(({ column }) => column))}, so there is no loss. List its columns in --h-column.`,
      );
    }
    return {
      label: fluxes.length > 1 ? flux[0].label : '',
      flux: vectorOf(columns, flux),
      field: field && vectorOf(columns, field),
    };
  });
}

function vectorsAmong(found: readonly Found[]): Found[][] {
  return [...new Set(found.map(({ label }) => label))].flatMap((label) => {
    const own = found.filter((component) => component.label === label);
    const frame = frameOf(own.map(({ axis }) => axis));
    if (frame?.length !== own.length) return [];
    return [own.toSorted((a, b) => frame.indexOf(a.axis) - frame.indexOf(b.axis))];
  });
}

function haveSameAxes(a: readonly Found[], b: readonly Found[]): boolean {
  return (
    a.length === b.length && a.every(({ axis }, i) => !axis || !b[i].axis || axis === b[i].axis)
  );
}

/** A channel with no unit is in volts where the user also named a specimen. */
function statedComponent(
  { reading: { options } }: Columns,
  column: HeadedColumn,
  quantity: Component['quantity'],
  all: readonly Found[],
): Found {
  const named = all.find((found) => found.column === column);
  if (named) return { ...named, quantity };
  const { unit, strangeUnit } = column.heading;
  const statedUnit = options.units?.[quantity === 'h' ? 'h' : 'b'];
  const isCoil = unit
    ? unit.dimension === 'voltage'
    : options.geometry !== undefined && !statedUnit;
  return { quantity, axis: '', label: '', isCoil, unit, strangeUnit, column };
}

function vectorOf(columns: Columns, found: readonly Found[]): VectorColumns {
  const isCoil = found.some((component) => component.isCoil);
  const [{ quantity }] = found;
  const meaning = isCoil ? (quantity === 'h' ? 'fieldCoil' : 'fluxCoil') : quantity;
  return {
    kind: isCoil ? 'coil' : ({ b: 'B', j: 'J', h: 'H' } as const)[quantity],
    columns: found.map(({ column, unit, strangeUnit }) => {
      Object.assign(columns.assign(column, meaning).heading, { unit, strangeUnit });
      return column;
    }),
  };
}
