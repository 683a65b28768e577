import { InputError } from '../../src/errors.js';
import { unitFor } from '../../src/formats/columns/column-units.js';
import { componentOf, frameOf } from '../../src/formats/headings/components.js';
import { type Heading, headingOf } from '../../src/formats/headings/heading.js';
import type { Unit } from '../../src/formats/headings/units.js';
import { quoted } from '../../src/formats/table.js';
import { checkSteps, FIELD_LIMITS } from '../../src/models/rotational/field/field-sum.js';
import { listOf, rounded } from '../../src/text.js';
import type { FieldReading, FluxBatch, OpenFile } from './batch.js';
import { type FactColumns, factColumnsOf } from './fact-columns.js';
import { type RowBlock, rowBlocks, type Wanted } from './text-rows.js';

/** Each row's numbers are B, step by step and axis by axis, then the size and the time. */
interface Layout extends Wanted, FactColumns {
  axes: number;
  /** 1 for a long table, and all of them for a wide one. */
  stepsInRow: number;
  teslaPerUnit: number;
  secondsPerUnit?: number;
}

interface Element {
  name: string;
  region?: string;
  size: number;
  line: number;
  flux: number[];
  times: number[];
}

/** Printed times may be off by this share of a step. */
const TIME_ROUNDING = 0.05;

/** A table with a row for each element and step, or with a row for each element. */
export async function* textField(
  source: OpenFile,
  reading: FieldReading,
): AsyncGenerator<FluxBatch> {
  const blocks = rowBlocks(source, reading, {
    needs: 'the components of B, such as Bx and By',
    matches: (names) => fluxColumnsIn(names).length > 0,
    layoutOf: (names) => layoutOf(names, reading),
  });
  let first: Element | undefined;
  let open: Element | undefined;
  let last: RowBlock<Layout> | undefined;
  const batchOf = (elements: Element[], { layout, bytesRead }: RowBlock<Layout>): FluxBatch => {
    if (first === undefined) checkFirst((first = elements[0]), layout, reading.file);
    for (const element of elements) checkLike(element, first, layout, reading.file);
    return { ...packed(elements, layout), bytesRead };
  };
  for await (const block of blocks) {
    const elements = elementsIn(block, open, reading.file);
    [open, last] = [elements.pop(), block];
    if (elements.length > 0) yield batchOf(elements, block);
  }
  if (open && last) yield batchOf([open], last);
}

function fluxColumnsIn(
  names: readonly string[],
): { column: number; axis: string; heading: Heading }[] {
  const components = names.flatMap((name, column) => {
    const found = componentOf(name);
    if (found?.quantity !== 'b' || found.isCoil) return [];
    const heading: Heading = { ...found, isNamed: true, isPeakToPeak: false, isBare: false };
    return [{ column, axis: found.axis, heading }];
  });
  if (components.length > 0) return components;
  return names.flatMap((name, column) => {
    const heading = headingOf(name);
    return heading.quantity === 'b' && heading.isNamed ? [{ column, axis: '', heading }] : [];
  });
}

function layoutOf(names: readonly string[], reading: FieldReading): Layout {
  const { file } = reading;
  const unitOfColumn = (column: number, heading: Heading): Unit | undefined =>
    unitFor(
      { place: file, reading },
      { name: names[column], position: column + 1, values: new Float64Array(0), heading },
    ).unit;
  const flux = fluxColumnsIn(names);
  const axisNames = [...new Set(flux.map(({ axis }) => axis))];
  const byAxis = (axisNames.length > 1 ? (frameOf(axisNames) ?? []) : axisNames).map((axis) =>
    flux.filter((found) => found.axis === axis),
  );
  const units = new Set(flux.map(({ column, heading }) => unitOfColumn(column, heading)));
  const stepsInRow = flux.length / byAxis.length;
  if (units.size > 1 || byAxis.length === 0 || byAxis.some(({ length }) => length !== stepsInRow)) {
    throw new InputError(
      `${file}: the columns of B are not one set of axes in one unit. Give Bx, By and perhaps Bz, once each or once for each step.`,
    );
  }
  const facts = factColumnsOf(names, reading);
  const isLong = stepsInRow === 1;
  if (isLong && facts.element === undefined) {
    throw new InputError(
      `${file} has no column "element", so its rows make no field. Add one, or pass a single locus with --waveform.`,
    );
  }
  const time = isLong ? names.findIndex((name) => headingOf(name).quantity === 'time') : -1;
  const timeUnit = time < 0 ? undefined : unitOfColumn(time, headingOf(names[time]));
  const [unit] = units;
  const fluxNames = listOf(
    byAxis.map((found) => `${quoted(names[found[0].column])}${isLong ? '' : ' onward'}`),
    'and',
  );
  const uses = [
    ...facts.uses,
    ...(timeUnit ? [`${quoted(names[time])} is time in ${timeUnit.symbol}`] : []),
    `${fluxNames} ${flux.length > 1 ? 'are' : 'is'} B in ${unit?.symbol}`,
  ];
  reading.notes.push(`${file}: ${listOf(uses, 'and')}.`);
  return {
    ...facts,
    numbers: [
      ...byAxis[0].flatMap((_, step) => byAxis.map((found) => found[step].column)),
      ...(facts.size ? [facts.size.column] : []),
      ...(timeUnit ? [time] : []),
    ],
    words: [facts.element, facts.region].filter((column) => column !== undefined),
    axes: byAxis.length,
    stepsInRow,
    teslaPerUnit: unit?.factor ?? 1,
    secondsPerUnit: timeUnit?.factor,
  };
}

/** The last of them may go on in the next block. */
function elementsIn(block: RowBlock<Layout>, open: Element | undefined, file: string): Element[] {
  const { layout, numbers, words, lines } = block;
  const fluxCount = layout.axes * layout.stepsInRow;
  const width = layout.numbers.length;
  const elements = open ? [open] : [];
  let element = open;
  for (let row = 0, at = 0; row < block.count; row++, at += width) {
    const name = layout.element === undefined ? '' : words[0][row];
    const region = layout.region === undefined ? undefined : words[words.length - 1][row];
    // Each region may number its elements anew, but then the time starts anew too.
    if (
      element?.name === name &&
      element.region !== region &&
      numbers[at + width - 1] > (element.times.at(-1) ?? Infinity)
    ) {
      throw new InputError(
        `${file}, line ${lines[row]}: element ${name} moves from the region ${quoted(element.region ?? '')} to ${quoted(region ?? '')}. Spell its region the same in every row.`,
      );
    }
    if (layout.stepsInRow > 1 || element?.name !== name || element.region !== region) {
      const size = layout.size ? numbers[at + fluxCount] : NaN;
      element = { name, region, size, line: lines[row], flux: [], times: [] };
      elements.push(element);
    }
    for (let i = 0; i < fluxCount; i++) element.flux.push(numbers[at + i]);
    if (layout.secondsPerUnit !== undefined) element.times.push(numbers[at + width - 1]);
    const steps = element.flux.length / layout.axes;
    if (steps > FIELD_LIMITS.mostSteps) checkSteps(file, steps);
  }
  return elements;
}

function stepOf({ times }: Element): number {
  return (times[times.length - 1] - times[0]) / (times.length - 1);
}

function checkFirst(first: Element, { axes }: Layout, file: string): void {
  if (first.flux.length === axes) {
    throw new InputError(
      `${file}, line ${first.line}: element ${first.name} has one row in a run. Sort the rows by element, and then by time.`,
    );
  }
  checkSteps(file, first.flux.length / axes);
  const step = stepOf(first);
  const uneven = first.times.findIndex(
    (time, i) => !(Math.abs(time - first.times[0] - i * step) < TIME_ROUNDING * step),
  );
  if (uneven < 0) return;
  throw new InputError(
    `${file}, from line ${first.line}: time does not rise in even steps, as at ${rounded(first.times[uneven])}. Export the solution at even steps, with times to enough digits.`,
  );
}

function checkLike(element: Element, first: Element, { axes }: Layout, file: string): void {
  const allowed = TIME_ROUNDING * stepOf(first);
  let problem = 'is not at the times of the first element';
  if (element.flux.length !== first.flux.length) {
    problem = `has ${element.flux.length / axes} steps, and the first element has ${first.flux.length / axes}`;
  } else if (element.times.every((time, i) => Math.abs(time - first.times[i]) <= allowed)) return;
  throw new InputError(
    `${file}, from line ${element.line}: element ${element.name} ${problem}. Give every element the same steps, in rows that follow each other.`,
  );
}

function packed(elements: readonly Element[], layout: Layout): Omit<FluxBatch, 'bytesRead'> {
  const { axes, teslaPerUnit, secondsPerUnit, size } = layout;
  const elementStride = elements[0].flux.length;
  const values = new Float64Array(elements.length * elementStride);
  elements.forEach(({ flux }, index) => values.set(flux, index * elementStride));
  return {
    values,
    count: elements.length,
    elementStride,
    sampling: { steps: elementStride / axes, axes, stepStride: axes, axisStride: 1 },
    teslaPerUnit,
    stepS: secondsPerUnit && secondsPerUnit * stepOf(elements[0]),
    names: layout.element === undefined ? undefined : elements.map(({ name }) => name),
    regions: layout.region === undefined ? undefined : elements.map(({ region = '' }) => region),
    volumesM3: size && Float64Array.from(elements, (e) => e.size * size.cubicMetresPerUnit),
  };
}
