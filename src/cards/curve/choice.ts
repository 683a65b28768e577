import { extent } from '../../signal/samples.js';

/** A curve or loop must reach this share of the widest one's flux density to be chosen. */
const LEAST_REACH = 0.9;

/** Of those that reach about the highest flux density, the one with the least eddy current. */
export function slowestOfWidest<Item extends { frequencyHz?: number }>(
  items: readonly Item[],
  reachT: (item: Item) => number,
): Item | undefined {
  const widestT = extent(items.map(reachT)).max;
  return items
    .filter((item) => reachT(item) >= LEAST_REACH * widestT)
    .sort((a, b) => (a.frequencyHz ?? 0) - (b.frequencyHz ?? 0) || reachT(b) - reachT(a))
    .at(0);
}
