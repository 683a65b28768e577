import { isRecord } from '../../src/formats/is-record.js';

export type Patch = Record<string, unknown>;

/** Keys are replaced one by one, and `undefined` removes one. */
export function patched(base: Patch, patch: Patch): Patch {
  const merged = { ...base };
  for (const [key, value] of Object.entries(patch)) {
    if (value === undefined) delete merged[key];
    else merged[key] = isRecord(value) && isRecord(base[key]) ? patched(base[key], value) : value;
  }
  return merged;
}
