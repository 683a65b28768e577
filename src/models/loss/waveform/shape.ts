import { InputError } from '../../../errors.js';
import type { OperatingPoint } from '../../../material-data.js';
import { extent } from '../../../signal/samples.js';

/** A stretch of constant slope: its share of the period, and |dB/dt| over f·B peak. */
interface Segment {
  share: number;
  rate: number;
}

/** A major or minor loop. Its swing is 1 for the major loop. */
export interface FluxLoop {
  swing: number;
  segments: Segment[];
}

/** A flux waveform with its period scaled to 1 and its range to −1 … 1. */
export interface Shape {
  /** Straight lines join the corners. The last is the first again, one period later. */
  phases: number[];
  levels: number[];
  loops: FluxLoop[];
}

/** `phases` rise, and span less than one period. */
export function shapeOf(phases: ArrayLike<number>, bT: ArrayLike<number>): Shape {
  const { min, max } = extent(bT);
  if (!(max > min)) {
    throw new InputError('The flux density of the waveform never changes. Check its column.');
  }
  const levels = Array.from(bT, (b) => (2 * (b - min)) / (max - min) - 1);
  const fromStart = Array.from(phases, (phase) => phase - phases[0]);
  levels.push(levels[0]);
  fromStart.push(1);
  if (fromStart.some((phase, i) => i > 0 && !(phase > fromStart[i - 1]))) {
    throw new InputError('The times of the waveform must rise, and span less than one period.');
  }
  return { phases: fromStart, levels, loops: loopsOf(fromStart, levels) };
}

/**
 * Nothing for a sine. A trapezoid is the flux of a three-level bridge with equal rests, behind a
 * capacitor that takes the mean off the voltage, as MagNet measured it. So its rests are flat only
 * where rise and fall take equally long.
 */
export function shapeOfPoint({ duty, fallDuty }: Partial<OperatingPoint>): Shape | undefined {
  if (duty === undefined) return undefined;
  const fall = fallDuty ?? 1 - duty;
  const rest = (1 - duty - fall) / 2;
  if (!(duty > 0 && fall > 0 && rest > -1e-6)) {
    throw new InputError(
      `A duty of ${duty}${fallDuty === undefined ? '' : ` with a fall of ${fallDuty}`} is no waveform. B must rise and fall within one period: give shares between 0 and 1.`,
    );
  }
  if (rest < 1e-6) return shapeOf([0, duty], [-1, 1]);
  const meanVolts = duty - fall;
  const [rise, drop] = [duty * (1 - meanVolts), fall * (1 + meanVolts)];
  return shapeOf([0, duty, duty + rest, duty + rest + fall], [-rise, rise, drop, -drop]);
}

/**
 * Rainflow counting from the highest corner: a loop closes when the flux comes back to where the
 * branch before began, and the flux then goes on along the branch that the loop interrupted.
 */
function loopsOf(phases: number[], levels: number[]): FluxLoop[] {
  const count = levels.length - 1;
  const top = levels.indexOf(1);
  const loops: FluxLoop[] = [];
  const open: { start: number; direction: number; segments: Segment[] }[] = [];
  for (let step = 0; step < count; step++) {
    const i = (top + step) % count;
    const end = levels[i + 1];
    let level = levels[i];
    const direction = Math.sign(end - level);
    const rate = Math.abs(end - level) / (phases[i + 1] - phases[i]);
    while (level !== end) {
      if (open.at(-1)?.direction !== direction) {
        open.push({ start: level, direction, segments: [] });
      }
      const [branch, before] = [open[open.length - 1], open.at(-2)];
      const closes = before !== undefined && (end - before.start) * direction >= 0;
      const reached = closes ? before.start : end;
      branch.segments.push({ share: Math.abs(reached - level) / rate, rate });
      level = reached;
      if (!closes) continue;
      open.length -= 2;
      const swing = Math.abs(branch.start - before.start) / 2;
      loops.push({ swing, segments: before.segments.concat(branch.segments) });
    }
  }
  return loops;
}

/** The whole period as one loop, for the methods that do not split it. */
export function unsplit({ loops }: Shape): FluxLoop {
  return loops.length === 1
    ? loops[0]
    : { swing: 1, segments: loops.flatMap((loop) => loop.segments) };
}

/** The loop's part of ⟨|dB/dt|^α⟩, over that of a sine of the same swing and period. */
export function rateRatio({ swing, segments }: FluxLoop, alpha: number): number {
  let sum = 0;
  for (const { share, rate } of segments) sum += share * (rate / (2 * Math.PI * swing)) ** alpha;
  return sum / sineMeanOf(alpha);
}

// A fit asks for the same few exponents at every point.
const sineMeans = new Map<number, number>();

function sineMeanOf(alpha: number): number {
  const known = sineMeans.get(alpha);
  if (known !== undefined) return known;
  if (sineMeans.size > 100) sineMeans.clear();
  const mean = meanCosinePower(alpha);
  sineMeans.set(alpha, mean);
  return mean;
}

/** The frequency of the modified Steinmetz equation, over the fundamental. */
export function equivalentFrequencyRatio(shape: Shape | undefined): number {
  return shape === undefined ? 1 : rateRatio(unsplit(shape), 2);
}

/** ⟨|cos θ|^a·|sin θ|^b⟩, which is Euler's beta function over π. */
export function meanCosinePower(a: number, b = 0): number {
  const [x, y] = [(a + 1) / 2, (b + 1) / 2];
  return Math.exp(logGamma(x) + logGamma(y) - logGamma(x + y)) / Math.PI;
}

/** Stirling's series at x + 8, good to 1e-11 for any x above zero. */
function logGamma(x: number): number {
  let product = 1;
  for (let i = 0; i < 8; i++) product *= x + i;
  const z = x + 8;
  const w = 1 / (z * z);
  const series = (1 / 12 - w * (1 / 360 - w * (1 / 1260 - w / 1680))) / z;
  return (z - 0.5) * Math.log(z) - z + series + Math.log(Math.sqrt(2 * Math.PI) / product);
}
