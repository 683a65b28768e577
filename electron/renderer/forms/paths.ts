import { isRecord } from '../../../src/formats/is-record.js';

export type Path = readonly (string | number)[];

export function valueAt(root: unknown, path: Path): unknown {
  return path.reduce<unknown>(
    (value, key) =>
      typeof value === 'object' && value !== null && Object.hasOwn(value, key)
        ? (value as Record<string, unknown>)[key]
        : undefined,
    root,
  );
}

export function numberAt(root: unknown, path: Path): number | undefined {
  const value = valueAt(root, path);
  return typeof value === 'number' ? value : undefined;
}

/** A copy with the value in place. `undefined` removes the key or the item. */
export function withValue(root: unknown, [key, ...rest]: Path, value: unknown): unknown {
  const inner = rest.length === 0 ? value : withValue(valueAt(root, [key]), rest, value);
  if (typeof key === 'number') {
    const items: unknown[] = Array.isArray(root) ? root : [];
    return inner === undefined ? items.toSpliced(key, 1) : items.toSpliced(key, 1, inner);
  }
  const entries = Object.entries({ ...(isRecord(root) ? root : {}), [key]: inner });
  return Object.fromEntries(entries.filter(([, each]) => each !== undefined));
}
