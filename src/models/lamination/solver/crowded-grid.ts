import { interpolate } from '../../../signal/interpolation.js';
import { tabulate } from '../../../signal/samples.js';
import { type Drive, isMirrorSymmetric, levelsAt } from '../drive.js';
import type { SheetSolution } from './solution.js';
import type { TimeGrid } from './time-grid.js';

/** The flux may move this many times its mean rate before the steps shrink. */
const EVEN_UP_TO = 2;
/** How fast the steps may grow again, in even steps per period. */
const REGROWTH = 12;

/**
 * A strong imposed H reverses the flux in a sliver of the period. This adds steps to an even grid
 * where the flux of an earlier solution moved fast.
 */
export function crowdedGrid(even: TimeGrid, drive: Drive, { timeS, bT }: SheetSolution): TimeGrid {
  const parts = isMirrorSymmetric(drive) ? 2 : 1;
  const count = bT.length / parts;
  const phases = tabulate(count + 1, (i) => (i < count ? timeS[i] * drive.frequencyHz : 1 / parts));
  const widths = tabulate(count, (i) => phases[i + 1] - phases[i]);
  const movesT = tabulate(count, (i) => Math.abs(bT[(i + 1) % bT.length] - bT[i]));
  const travelT = parts * movesT.reduce((sum, move) => sum + move);
  // Each in units of the even step.
  const lengths = widths.map((width, i) => Math.min(1, (EVEN_UP_TO * travelT * width) / movesT[i]));
  if (!lengths.some((length) => length < 1)) return even;
  const limit = (i: number, by: number): void => {
    lengths[i] = Math.min(lengths[i], lengths[by] + (REGROWTH * (widths[i] + widths[by])) / 2);
  };
  for (let k = 1; k < 2 * count; k++) limit(k % count, (k - 1) % count);
  for (let k = 2 * count - 1; k > 0; k--) limit((k - 1) % count, k % count);

  let reached = 0;
  const ruler = phases.map((_, i) => (i > 0 ? (reached += widths[i - 1] / lengths[i - 1]) : 0));
  const steps = Math.ceil(reached * (even.phases.length - 1));
  const crowded = tabulate(
    parts * steps + 1,
    (i) =>
      Math.floor(i / steps) / parts + interpolate(ruler, phases, (reached * (i % steps)) / steps),
  );
  return { phases: crowded, levels: levelsAt(drive.course, crowded), corners: even.corners };
}
