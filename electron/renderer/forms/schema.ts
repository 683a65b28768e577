import { isRecord } from '../../../src/formats/is-record.js';

/** The part of JSON Schema that the test's schema uses. */
export interface Schema {
  type?: string;
  const?: unknown;
  enum?: unknown[];
  default?: unknown;
  description?: string;
  readOnly?: boolean;
  properties?: Record<string, Schema>;
  required?: string[];
  items?: Schema;
  oneOf?: Schema[];
  anyOf?: Schema[];
}

export function branchesOf(schema: Schema): Schema[] | undefined {
  // Beside an object's own keys, a union only says which of them go together.
  return schema.properties ? undefined : (schema.oneOf ?? schema.anyOf);
}

/** The key that tells a union's branches apart, such as `shape`. */
export function tagOf(branches: readonly Schema[]): string | undefined {
  return Object.keys(branches[0].properties ?? {}).find((key) =>
    branches.every(({ properties = {} }) => key in properties && 'const' in properties[key]),
  );
}

/** The branch that a value is meant as: by its tag, or else by the keys that it shares. */
export function branchFor(schema: Schema, value: unknown): Schema {
  const branches = branchesOf(schema);
  if (!branches) return schema;
  if (!isRecord(value)) return branches.find(({ type }) => type !== 'object') ?? branches[0];
  const tag = tagOf(branches);
  const shared = ({ properties = {}, type }: Schema): number =>
    tag === undefined
      ? Object.keys(value).filter((key) => key in properties).length + Number(type === 'object')
      : Number(properties[tag].const === String(value[tag]).toLowerCase());
  return branches.reduce((best, branch) => (shared(branch) > shared(best) ? branch : best));
}

/** The schema of a key of an object, or of the branch that the value is. */
export function schemaOfKey(schema: Schema, value: unknown, key: string): Schema {
  const { properties = {} } = branchFor(schema, value);
  return key in properties ? properties[key] : {};
}
