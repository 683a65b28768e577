const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** As in a test file, 1,5 is one and a half. 1,500 could be either, and is refused. */
const DECIMAL_COMMA = /^[+-]?(?![1-9]\d{0,2},\d{3}$)\d+,\d+$/;
const MAX_LIST_LENGTH = 20_000;

export const LIST_HELP = 'Write a list as 0.5, 1, 1.5 or as from:step:to.';

/** Text that is no number comes back as it is, for the check to complain of. */
export function numberFrom(typed: string): number | string | undefined {
  const text = typed.trim().replace('−', '-');
  if (text === '') return undefined;
  const value = Number(DECIMAL_COMMA.test(text) ? text.replace(',', '.') : text);
  const isNumber = (NUMBER.test(text) || DECIMAL_COMMA.test(text)) && Number.isFinite(value);
  return isNumber ? value : typed;
}

/** 1,5 could be one value or two, and a wrong guess would drive the specimen, so it is refused. */
export function numbersFrom(typed: string): number[] | string | undefined {
  const words = typed
    .replaceAll('−', '-')
    .split(/,?[\s;]+|,$/)
    .filter(Boolean)
    .flatMap((word) => (isList(word) ? word.split(',') : [word]));
  if (words.length === 0) return undefined;
  const values = words.flatMap(expanded);
  return values.every(Number.isFinite) && values.length <= MAX_LIST_LENGTH ? values : typed;
}

/** Whether its commas can only separate: it has a decimal point, or several and none after a lone zero. */
function isList(word: string): boolean {
  return word.includes('.') || (/,.*,/.test(word) && !/(^|,)0,/.test(word));
}

function expanded(word: string): number[] {
  const parts = word.split(':').map((part) => (NUMBER.test(part) ? Number(part) : NaN));
  if (parts.length === 1) return parts;
  const [from, step, to] = parts;
  const count = Math.floor((to - from) / step + 1e-9) + 1;
  if (parts.length !== 3 || !(count >= 1 && count <= MAX_LIST_LENGTH)) return [NaN];
  return Array.from({ length: count }, (_, i) => Number((from + i * step).toPrecision(12)));
}
