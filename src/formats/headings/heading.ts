import { type Conditions, conditionsIn } from './conditions.js';
import { QUANTITIES, type Quantity, QUANTITY_OF_DIMENSION } from './quantities.js';
import { type Unit, unitOf } from './units.js';

/** What the heading of a column says. */
export interface Heading extends Conditions {
  quantity?: Quantity;
  /** The name itself says so, and not just the unit or a word inside it. */
  isNamed: boolean;
  unit?: Unit;
  /** A stated unit that is not known. */
  strangeUnit?: string;
  isPeakToPeak: boolean;
  /** Of a loss: 1 where its name says that the flux is circular. */
  axisRatio?: number;
  /** The heading has no word but its conditions, as "50 Hz". */
  isBare: boolean;
}

const PEAK_TO_PEAK =
  /peak[\s_-]*(to|2)?[\s_-]*peak|pk[\s_-]*(to)?[\s_-]*pk|(?<=\b[bhj]|\b[mk]?[tg]|[\W_])(p[-_2t]?p|ss)(?![a-z])|^d(?=b\s*$)|[Δδ∆](?=\s?[bhj])|delta[\s_]*(?=[bhj](\b|_))/gi;
const BRACKETS = /[[({]([^\])}]*)[\])}]+/g;
const FILLERS = /(?<![a-z\d])(at|bei|for|in|peak|pk)(?![a-z\d/])|@|\b[fbjt]\s*=/gi;
const MULTIPLIER = /(?<![a-z])[x×*] ?10[\d^-]+/i;
const CHANNELS: readonly Quantity[] = ['current', 'secondary', 'integrator', 'primary'];
const CIRCULAR = /rotati(ng|on)|circular|^(p|ps|loss)(rot|circ)(?!or)/;
const NO_UNIT = /^(-|1|t|\s*)$/;
const DEFINITIONS = Object.entries(QUANTITIES) as [Quantity, (typeof QUANTITIES)[Quantity]][];

/** `statedUnit` comes from a row of units or a channel's properties. */
export function headingOf(name: string, statedUnit = ''): Heading {
  const { rest, ...conditions } = conditionsIn(`${withoutProbeSyntax(name.slice(0, 200))} `);
  let isPeakToPeak = false;
  const tidy = (text: string): string => {
    const kept = text.replace(PEAK_TO_PEAK, '');
    isPeakToPeak ||= kept !== text;
    return kept.replace(FILLERS, ' ').replace(/^[\s,;]+|[\s,;]+$/g, '');
  };
  const enclosed = [...rest.matchAll(BRACKETS)].map((match) => tidy(match[1]));
  // In "CH1 (shunt)" the brackets hold the channel's name.
  const alias = enclosed.find(
    (text) => !unitOf(text) && CHANNELS.includes(quantityNamed(keyOf(text)).quantity ?? 'other'),
  );
  const brackets = enclosed.filter((text) => text !== alias);
  const words = alias ?? tidy(rest.replace(BRACKETS, ' '));
  const spelled = [...brackets.reverse(), tidy(statedUnit.replace(/[[\]()]/g, ''))];
  const inBrackets = spelled.map(unitOf).find((unit) => unit !== undefined);
  const split = inBrackets === undefined ? splitUnit(words) : undefined;
  const key = keyOf(split?.name ?? words);
  let unit = inBrackets ?? split?.unit;
  // Under "50 Hz", Hz is the unit of the heading and not of the cells.
  if (conditions.frequencyHz !== undefined && unit?.dimension === 'frequency') unit = undefined;
  const multiplier = MULTIPLIER.exec(words)?.[0];
  let { quantity, isNamed } = quantityNamed(key);
  // In H(t) the t is the time.
  if (
    quantity !== undefined &&
    unit?.symbol === 'T' &&
    /\(t\)/.test(rest) &&
    !fits(quantity, unit)
  ) {
    unit = undefined;
  }
  if (unit !== undefined && (quantity === undefined || !fits(quantity, unit))) {
    quantity = QUANTITY_OF_DIMENSION[unit.dimension];
    isNamed = key === 't' && quantity === 'temperature';
  }
  if (multiplier !== undefined && unit?.dimension !== 'voltage') {
    return {
      ...conditions,
      quantity,
      isNamed,
      strangeUnit: multiplier,
      isPeakToPeak,
      isBare: false,
    };
  }
  return {
    ...conditions,
    quantity,
    isNamed,
    unit,
    strangeUnit: unit
      ? undefined
      : (spelled.find((text) => !NO_UNIT.test(text) && !unitOf(text)) ?? afterSlash(words)),
    isPeakToPeak,
    axisRatio: quantity === 'loss' && CIRCULAR.test(keyOf(rest)) ? 1 : undefined,
    isBare: key === '',
  };
}

/** The name in lower case, without accents, spaces or punctuation. */
export function keyOf(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\d]/gu, '');
}

/** A circuit simulator heads its columns V(node) and I(part), where the brackets hold no unit. */
function withoutProbeSyntax(name: string): string {
  const match = /^([VI])\((\w{2,})\)$/.exec(name);
  const dimension = unitOf(match?.[2] ?? '')?.dimension;
  if (match === null || dimension === 'voltage' || dimension === 'current') return name;
  return match[1] === 'V' ? `V_${match[2]} [V]` : 'I [A]';
}

function fits(quantity: Quantity, unit: Unit): boolean {
  return (
    quantity === 'other' ||
    quantity === 'loop' ||
    QUANTITIES[quantity].dimensions.includes(unit.dimension)
  );
}

function quantityNamed(key: string): { quantity?: Quantity; isNamed: boolean } {
  const named = DEFINITIONS.find(([, { names }]) => names.test(key));
  const hinted = DEFINITIONS.find(([, { hints }]) => hints?.test(key));
  return { quantity: (named ?? hinted)?.[0], isNamed: named !== undefined };
}

/** The ISO way to state a unit, as in "Loss / mJ". */
function afterSlash(words: string): string | undefined {
  return /\/(.+)$/.exec(words)?.[1].trim();
}

/** A unit at the end of a name with no brackets: "H_A_m", "B / mT", "lossWPerKg", "Volt". */
function splitUnit(words: string): { name: string; unit: Unit } | undefined {
  const isName = quantityNamed(keyOf(words)).isNamed;
  const cuts = Array.from({ length: words.length }, (_, cut) => cut);
  const isAtBoundary = (cut: number): boolean => cut === 0 || /[\s_/,:-]/.test(words[cut - 1]);
  // A cut inside a word is tried from the end, so that "BmT" is Bm in tesla.
  const inWords = isName ? [] : cuts.filter((cut) => !isAtBoundary(cut)).reverse();
  for (const cut of [...cuts.filter(isAtBoundary), ...inWords]) {
    const unit = unitOf(words.slice(cut));
    if (unit === undefined) continue;
    const name = words.slice(0, cut);
    const { quantity, isNamed } = quantityNamed(keyOf(name));
    const isConsistent = quantity !== undefined && fits(quantity, unit);
    // "Channel A" is not in amperes, and a lone "t" is not in tesla.
    const isUnmistakable = words.length - cut > 1 && !isName;
    if (
      isAtBoundary(cut)
        ? isConsistent || isUnmistakable
        : isConsistent && (isNamed || /[A-Z]/.test(words[cut]))
    ) {
      return { name, unit };
    }
    if (/^ch\d$/i.test(name) && /^[VA]$/.test(words.slice(cut))) return { name, unit };
    if (/^t[\s_]$/i.test(name) && unit.dimension === 'temperature') return { name, unit };
  }
  return undefined;
}
