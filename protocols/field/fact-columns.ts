import { InputError } from '../../src/errors.js';
import { keyOf } from '../../src/formats/headings/heading.js';
import { quoted } from '../../src/formats/table.js';
import type { FieldReading } from './batch.js';

/** Where a table names its elements and regions and gives their sizes, counted from 0. */
export interface FactColumns {
  element?: number;
  region?: number;
  size?: { column: number; cubicMetresPerUnit: number };
  /** What each was taken for, in words. */
  uses: string[];
}

const ELEMENT = /^((element|elem|el|cell)(id|no|nr|number|index|tag)?|id)$/;
const REGION = /^(region|domain|body|block|group|label|material)(id|no|nr|name|number|tag)?$/;
const SIZE = /^(?:element|elem|cell)?(volumes?|volumen|d?vol|v|areas?)(?:in)?(.*)$/;
const METRES: Record<string, number | undefined> = { m: 1, cm: 1e-2, mm: 1e-3 };

export function isSizeName(name: string): boolean {
  const match = SIZE.exec(keyOf(name));
  return (
    match !== null && (/^[cm]?m[23]$|^$/.test(match[2]) || SIZE.exec(bareKey(name))?.[2] === '')
  );
}

export function factColumnsOf(names: readonly string[], reading: FieldReading): FactColumns {
  const find = (what: string, isMatch: (name: string) => boolean): number | undefined => {
    const found = [...names.keys()].filter((column) => isMatch(names[column]));
    if (found.length < 2) return found.at(0);
    throw new InputError(
      `${reading.file}: ${quoted(names[found[0]])} and ${quoted(names[found[1]])} could each be ${what}. Keep one of them.`,
    );
  };
  const element = find('the element', (name) => ELEMENT.test(bareKey(name)));
  const region = find('the region', (name) => REGION.test(bareKey(name)));
  const column = find('the size', isSizeName);
  const size = column === undefined ? undefined : { column, ...scaleOf(names[column], reading) };
  const uses: [number | undefined, string | undefined][] = [
    [element, 'the element'],
    [region, 'the region'],
    [column, size?.what],
  ];
  return {
    element,
    region,
    size,
    uses: uses.flatMap(([at, use]) => (at === undefined ? [] : [`${quoted(names[at])} is ${use}`])),
  };
}

function scaleOf(
  name: string,
  { file, options: { stackLengthM }, warnings }: FieldReading,
): { cubicMetresPerUnit: number; what: string } {
  const [, word, unit] = SIZE.exec(keyOf(name)) ?? ['', '', ''];
  const isArea = word.startsWith('area');
  const [power, raised] = isArea ? [2, '²'] : [3, '³'];
  const length = unit === '' ? 'm' : unit.replace(new RegExp(`${power}$`), '');
  const metres = unit === length ? undefined : METRES[length];
  if (metres === undefined) {
    throw new InputError(
      `${file}: ${quoted(name)} is in no known unit. Head it with m${raised}, cm${raised} or mm${raised}.`,
    );
  }
  if (isArea !== (stackLengthM !== undefined)) {
    throw new InputError(
      isArea
        ? `${file} gives areas, which need the length of the stack. Pass --stack-length-mm.`
        : `${file} gives volumes, so the length of the stack is in them. Leave out --stack-length-mm.`,
    );
  }
  if (unit === '') {
    warnings.push(
      `${file}: ${quoted(name)} has no unit and was read in m${raised}. Add the unit to its heading.`,
    );
  }
  return {
    cubicMetresPerUnit: metres ** power * (stackLengthM ?? 1),
    what: `the ${isArea ? 'area' : 'volume'} in ${length}${raised}`,
  };
}

function bareKey(name: string): string {
  return keyOf(name.replace(/[[(/].*/, ''));
}
