import { headingOf, keyOf } from './heading.js';
import type { Unit } from './units.js';

/** A heading that names one axis of a vector: `Bx [T]`, `H_theta`, `bCoilY`, `Bx_c1c2`. */
export interface Component {
  quantity: 'b' | 'j' | 'h';
  axis: string;
  /** It is named as a coil or a voltage, or is in volts. */
  isCoil: boolean;
  /** What tells it from the same axis of another vector in the file. */
  label: string;
  unit?: Unit;
  strangeUnit?: string;
}

/** Each frame is right-handed, and its third axis may be absent. */
const FRAMES = [
  ['x', 'y', 'z'],
  ['r', 't', 'z'],
  ['rd', 'td', 'z'],
];
const SPELLINGS: Record<string, string | undefined> = {
  ...{ rad: 'r', radial: 'r', ax: 'z', axial: 'z', nd: 'z' },
  ...{ theta: 't', θ: 't', phi: 't', φ: 't', tan: 't', tangential: 't' },
};
const AXES = [...Object.keys(SPELLINGS), ...FRAMES.flat()].sort((a, b) => b.length - a.length);
const GAP = String.raw`[\s_.,-]*`;
const SPELLED_OUT = /^(?:magnetic[\s_]*)?(?:(flux[\s_]*density)|field(?:[\s_]*strength)?)/i;
const NAME = new RegExp(
  String.raw`^(?:\w+\.)?([uve]${GAP})?([bjh])${GAP}(coil${GAP})?\(?(${AXES.join('|')})\)?(?:${GAP}(?:component|axis))?(.*)$`,
  'i',
);

export function componentOf(name: string, statedUnit?: string): Component | undefined {
  const text = name
    .slice(0, 200)
    .normalize('NFKC')
    .replace(/^[#%\s]+/, '')
    .replace(SPELLED_OUT, (_, flux?: string) => (flux === undefined ? 'H' : 'B'));
  const match = NAME.exec(text);
  // B(t), B (T) and B_T are no tangential components.
  if (match === null || /^.(\s*\([tT]\)|[\s_,]+T$)/.test(text)) return undefined;
  const [, , letter, , spelled, rest] = match;
  const inVolts = headingOf(`u2 ${rest}`, statedUnit);
  const isCoil =
    (match.at(1) ?? match.at(3)) !== undefined || inVolts.unit?.dimension === 'voltage';
  const { unit, strangeUnit } = isCoil ? inVolts : headingOf(`${letter} ${rest}`, statedUnit);
  const words = rest.replace(/[[(][^\])]*[\])]/g, ' ').replace(/^[\s_.,/-]+|[\s_.,/-]+$/g, '');
  const label = withoutUnit(words, unit, isCoil ? 'u2' : letter);
  if (/^\p{L}/u.test(rest) && label !== '') return undefined;
  const axis = SPELLINGS[spelled.toLowerCase()] ?? spelled.toLowerCase();
  return {
    quantity: keyOf(letter) as Component['quantity'],
    axis,
    isCoil,
    label,
    unit,
    strangeUnit,
  };
}

/** The axes in the order of their frame, or undefined unless they are two or three of one frame. */
export function frameOf(axes: readonly string[]): string[] | undefined {
  const found = FRAMES.find((frame) => axes.every((axis) => frame.includes(axis)));
  const ordered = found?.filter((axis) => axes.includes(axis)) ?? [];
  return ordered.length > 1 ? ordered : undefined;
}

function withoutUnit(words: string, unit: Unit | undefined, name: string): string {
  if (unit === undefined) return words;
  const cut = [0, ...[...words.matchAll(/[\s_/]/g)].map(({ index }) => index)].findLast(
    (at) => headingOf(`${name} [${words.slice(at).replace(/^[\s_/]/, '')}]`).unit === unit,
  );
  return words.slice(0, cut);
}
