import { z, type ZodType } from 'zod';
import { InputError } from '../errors.js';
import { listOf, nearestName } from '../text.js';

export type KeyPath = readonly PropertyKey[];
type Issue = z.core.$ZodIssue;

const KINDS: Record<string, string | undefined> = {
  number: 'a number',
  int: 'a whole number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list, such as [1, 2]',
  object: 'a set of keys and values',
  record: 'a set of keys and values',
};
// Mending a choice, such as the fixture, brings the keys that depend on it into view.
const MENDING_ROUNDS = 3;

export function valueAt(root: unknown, path: KeyPath): unknown {
  return path.reduce((value, key) => (isContainer(value) ? value[key] : undefined), root);
}

/** Check `value`, and turn the most telling complaint into one sentence that names its place. */
export function checkAgainst<T>(
  value: unknown,
  schema: ZodType<T>,
  basePath: KeyPath,
  placeOf: (path: KeyPath) => string,
): T {
  for (let round = 0; ; round++) {
    const result = schema.safeParse(value, { error: describeIssue });
    if (result.success) return result.data;
    const issues = result.error.issues.flatMap(closestBranch);
    const mended = issues.reduce(withRespelling, value);
    if (mended !== value && round < MENDING_ROUNDS) {
      value = mended;
      continue;
    }
    // A mistyped key also leaves a required one missing; the typo is the cause.
    const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
    const path = [...basePath, ...issue.path];
    if (issue.code === 'unrecognized_keys') {
      throw new InputError(`${placeOf([...path, issue.keys[0]])}: ${issue.message}`);
    }
    const subject = path.length > 0 ? z.core.toDotPath(path) : 'the content';
    throw new InputError(`${placeOf(path)}: ${subject} ${issue.message}.`);
  }
}

/** Of a union's alternatives, the one that the value was meant to be: the one of its own type. */
export function closestBranch(issue: Issue): Issue[] {
  if (issue.code !== 'invalid_union' || issue.errors.length === 0) return [issue];
  const isOtherType = ({ code, path }: Issue): boolean =>
    path.length === 0 && (code === 'invalid_type' || code === 'invalid_value');
  const branch = issue.errors.find((issues) => !issues.some(isOtherType)) ?? issue.errors[0];
  return branch.flatMap((inner) =>
    closestBranch({ ...inner, path: [...issue.path, ...inner.path] }),
  );
}

export function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
  const given =
    issue.input === undefined || issue.input === null ? '' : `, not ${shown(issue.input)}`;
  const must = (what: string): string =>
    given ? `must be ${what}${given}` : `is missing. Give ${what}`;
  switch (issue.code) {
    case 'unrecognized_keys': {
      const known = issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape) : [];
      const remedy =
        known.length > 0
          ? `The nearest known key is "${nearestName(issue.keys[0], known)}".`
          : 'Remove it.';
      return `unknown key ${shown(issue.keys[0])}. ${remedy}`;
    }
    case 'invalid_type':
      return must(KINDS[issue.expected] ?? issue.expected);
    case 'invalid_value':
      return must(listOf(issue.values.map(String), 'or'));
    case 'invalid_union':
      return choicesOf(issue).length > 0 ? `must be ${listOf(choicesOf(issue), 'or')}` : undefined;
    case 'too_small':
      if (issue.origin === 'string') return 'must not be empty';
      if (issue.origin === 'array') return `needs at least ${issue.minimum} value(s)`;
      return must(`${issue.inclusive ? 'at least' : 'above'} ${issue.minimum}`);
    case 'too_big':
      if (issue.origin === 'string') return `must have at most ${issue.maximum} characters`;
      if (issue.origin === 'array') return `must have at most ${issue.maximum} values`;
      return must(`${issue.inclusive ? 'at most' : 'below'} ${issue.maximum}`);
    case 'not_multiple_of':
      return must(`a multiple of ${issue.divisor}`);
    default:
      return undefined;
  }
}

function choicesOf(issue: object): string[] {
  const choices = valueAt(issue, ['values']) ?? valueAt(issue, ['options']);
  return Array.isArray(choices) ? choices.filter((choice) => typeof choice === 'string') : [];
}

function shown(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 60));
  if (isContainer(value)) return Array.isArray(value) ? 'a list' : 'a set of keys';
  return String(value);
}

/** Mend a value whose meaning is plain: a choice in another case, or a number written as text. */
function withRespelling(root: unknown, issue: Issue): unknown {
  const given = valueAt(root, issue.path);
  // A key with nothing after it is as good as absent.
  if (given === null && typeof issue.path.at(-1) === 'string')
    return replaced(root, issue.path, undefined);
  if (typeof given !== 'string') return root;
  const text = given.trim();
  const meant =
    issue.code === 'invalid_type' && issue.expected === 'number'
      ? numberIn(text)
      : choicesOf(issue).find((choice) => choice.toLowerCase() === text.toLowerCase());
  return meant === undefined || meant === given ? root : replaced(root, issue.path, meant);
}

function numberIn(text: string): number | undefined {
  const couldBeThousands = /^[+-]?[1-9]\d{0,2},\d{3}$/.test(text);
  const isNumber = /^[+-]?\d+([.,]\d+)?(e[+-]?\d+)?$/i.test(text);
  return isNumber && !couldBeThousands ? Number(text.replace(',', '.')) : undefined;
}

function replaced(root: unknown, path: KeyPath, value: unknown): unknown {
  if (path.length === 0 || !isContainer(root)) return value;
  const inner = replaced(root[path[0]], path.slice(1), value);
  return Array.isArray(root) ? root.with(Number(path[0]), inner) : { ...root, [path[0]]: inner };
}

function isContainer(value: unknown): value is Record<PropertyKey, unknown> {
  return typeof value === 'object' && value !== null;
}

/** For data that is parsed already. `name` says where it came from. */
export function checkValue<T>(value: unknown, schema: ZodType<T>, name: string): T {
  return checkAgainst(value, schema, [], () => name);
}
