import {
  closureGapOf,
  closureWarnings,
  isBranch,
  joinBranches,
  reversed,
  splitAtJumps,
  tipWarnings,
  type Trace,
} from '../../analysis/files/branches.js';
import { curveOf } from '../../analysis/files/curve-points.js';
import { splitLoops } from '../../analysis/files/loop-splitting.js';
import { type Loop, loopEnergyJPerM3 } from '../../analysis/loop.js';
import { InputError } from '../../errors.js';
import type { MagnetisationCurve } from '../../material-data.js';
import { loopsOfReversalCurves } from '../../models/hysteresis/identify/reversal-curves.js';
import { meanProduct, withoutMean } from '../../signal/samples.js';
import { counted, listOf } from '../../text.js';
import type { Columns } from '../columns/columns.js';
import type { LabelledTrace } from './traces.js';

/** A closed loop from a file, running counter-clockwise. */
export interface FileLoop extends Loop {
  frequencyHz?: number;
  temperatureC?: number;
  /** dB/dt or dJ/dt can be taken from it: it is one period, evenly sampled in time. */
  evenlySampled?: 'B' | 'J';
  warnings: string[];
}

const REVERSAL_WARNING =
  'The way down to this reversal curve is not in the file, and was taken from the others.';

/** Sorts traces into magnetisation curves and closed loops, joining branches in pairs. */
export function loopsAndCurvesOf(
  traces: readonly LabelledTrace[],
  { place, reading }: Columns,
): { loops: FileLoop[]; curves: MagnetisationCurve[] } {
  const found = { loops: [] as FileLoop[], curves: [] as MagnetisationCurve[] };
  const done = { joined: 0, turned: 0, unusedRows: 0 };
  const add = (
    loop: Loop,
    { frequencyHz, temperatureC }: LabelledTrace,
    warnings: string[],
  ): void => {
    const isClockwise = loopEnergyJPerM3(loop) < 0;
    if (isClockwise) done.turned++;
    found.loops.push({
      ...(isClockwise ? reversed(loop) : { hAPerM: loop.hAPerM, bT: loop.bT }),
      frequencyHz,
      temperatureC,
      warnings,
    });
  };
  const reversals = loopsOfReversalCurves(traces);
  if (reversals !== undefined) {
    reversals.forEach((loop, index) => add(loop, traces[index], [REVERSAL_WARNING]));
    const what = counted(reversals.length, 'reversal curve');
    reading.notes.push(`${place}: ${what}, each closed along the major loop.`);
    return found;
  }
  let waiting: Trace | undefined;
  for (const trace of traces) {
    const { hAPerM, bT, frequencyHz, label } = trace;
    const where = label === '' ? place : `${place}, loop ${label}`;
    const curve =
      isBranch(trace) || closureGapOf(trace) > 0 || bT.length < 8 ? curveOf(hAPerM, bT) : undefined;
    if (curve !== undefined) {
      found.curves.push(frequencyHz === undefined ? curve : { frequencyHz, ...curve });
      continue;
    }
    if (meanProduct(withoutMean(hAPerM), withoutMean(bT)) < 0) {
      throw new InputError(
        `${where}: B falls as H rises, so one of them has reversed polarity. Change the sign of that column.`,
      );
    }
    for (const piece of splitAtJumps(trace)) {
      if (!isBranch(piece)) {
        const loops = splitLoops(piece);
        if (loops.length === 0) {
          throw new InputError(
            `${where}: H and B form neither a closed loop nor a rising curve. Check the columns and the order of the rows, and record a whole cycle.`,
          );
        }
        for (const loop of loops) add(loop, trace, closureWarnings(loop));
        // Two loops may share a sample.
        done.unusedRows += Math.max(
          0,
          loops.reduce((rest, loop) => rest - loop.bT.length, piece.bT.length),
        );
      } else if (waiting === undefined) waiting = piece;
      else {
        add(joinBranches(waiting, piece), trace, tipWarnings(where, waiting, piece));
        done.joined++;
        waiting = undefined;
      }
    }
  }
  if (waiting !== undefined) {
    throw new InputError(
      `${place} holds a branch with no partner, which is too short for a loop. Give both the rising and the falling branch.`,
    );
  }
  const some = (count: number, thing: string): string[] =>
    count === 0 ? [] : [counted(count, thing)];
  const remarks = [
    listOf(
      [...some(found.loops.length, 'loop'), ...some(found.curves.length, 'magnetisation curve')],
      'and',
    ),
    ...some(done.joined, 'pair').map((pairs) => `${pairs} of branches joined`),
    ...some(done.turned, 'clockwise loop').map((loops) => `${loops} read backwards`),
    ...some(done.unusedRows, 'row').map((rows) => `skipped ${rows} outside any closed loop`),
  ];
  if (traces.length > 0) reading.notes.push(`${place}: ${remarks.join('; ')}.`);
  return found;
}
