import { extent } from '../../signal/samples.js';
import type { HysteresisModel } from './model.js';

const MAX_MOVES = 4000;
const LEAST_PERIODS = 20;
const CLOSED_SHARE = 1e-8;

/** The samples of a closed waveform where it turns back, in order from the one of largest size. */
export function turningPointsOf(values: ArrayLike<number>): number[] {
  const count = values.length;
  let start = 0;
  for (let i = 1; i < count; i++) if (Math.abs(values[i]) > Math.abs(values[start])) start = i;
  const turns = [start];
  let direction = -Math.sign(values[start]);
  for (let step = 0; step < count; step++) {
    const i = (start + step) % count;
    if ((values[(i + 1) % count] - values[i]) * direction >= 0) continue;
    turns.push(i);
    direction = -direction;
  }
  return turns;
}

/**
 * Takes a demagnetised model to the waveform's largest |B| and round until its loop repeats, and
 * leaves it at that sample. A static law needs only the turning points for this.
 */
export function settle(
  model: HysteresisModel,
  bT: ArrayLike<number>,
): { start: number; isPeriodic: boolean } {
  const turns = turningPointsOf(bT);
  const [start] = turns;
  const visit = (i: number): number => {
    const hAPerM = model.fieldAt(bT[i]);
    model.moveTo(bT[i]);
    return hAPerM;
  };
  const round = [...turns.slice(1), start];
  visit(start);
  let before = round.map(visit);
  for (let period = 1; ; period++) {
    const fields = round.map(visit);
    const { min, max } = extent(fields);
    const drift = extent(fields.map((h, i) => Math.abs(h - before[i]))).max;
    const isSpent = period >= LEAST_PERIODS && period * round.length > MAX_MOVES;
    if (drift <= CLOSED_SHARE * (max - min) || isSpent)
      return { start, isPeriodic: drift <= 1e-3 * (max - min) };
    before = fields;
  }
}

/** H at each sample of one period of B, in the periodic state that a demagnetised model reaches. */
export function periodicField(model: HysteresisModel, bT: ArrayLike<number>): Float64Array {
  const { start } = settle(model, bT);
  const hAPerM = new Float64Array(bT.length);
  for (let step = 1; step <= bT.length; step++) {
    const i = (start + step) % bT.length;
    hAPerM[i] = model.fieldAt(bT[i]);
    model.moveTo(bT[i]);
  }
  return hAPerM;
}
