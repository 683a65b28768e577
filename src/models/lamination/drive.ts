import { InputError } from '../../errors.js';
import { amplitude, extent, tabulate } from '../../signal/samples.js';
import { rounded } from '../../text.js';

/** What is imposed on the sheet, period after period. */
export interface Drive {
  imposed: 'mean-b' | 'surface-h';
  frequencyHz: number;
  /** Half of peak to peak, in T or A/m. */
  peak: number;
  /** Midway between the extremes. */
  offset?: number;
  /** A sine unless given. */
  course?: Course;
}

/** Straight lines through levels from −1 to 1, at phases from 0 to 1. The last level is the first again. */
export interface Course {
  phases: Float64Array;
  levels: Float64Array;
}

export const DRIVE_LIMITS = {
  frequencyHz: { min: 1e-4, max: 1e9 },
  'mean-b': { min: 1e-7, max: 5 },
  'surface-h': { min: 1e-4, max: 2e6 },
};

const MAX_WAVEFORM_SAMPLES = 65_536;

export function checkDrive({ imposed, frequencyHz, peak, offset = 0 }: Drive): void {
  const unit = imposed === 'mean-b' ? 'T' : 'A/m';
  const { max: most } = DRIVE_LIMITS[imposed];
  for (const [name, value, { min, max }, itsUnit] of [
    ['frequency', frequencyHz, DRIVE_LIMITS.frequencyHz, 'Hz'],
    ['peak', peak, DRIVE_LIMITS[imposed], unit],
    ['bias', offset, { min: -most, max: most }, unit],
  ] as const) {
    if (value >= min && value <= max) continue;
    throw new InputError(
      `The sheet is solved for a ${name} from ${min} to ${max} ${itsUnit}, not ${rounded(value)} ${itsUnit}. Check the units.`,
    );
  }
}

/** Whether the second half of the period is the first with its sign changed. */
export function isMirrorSymmetric({ course, offset = 0 }: Drive): boolean {
  return !course && offset === 0;
}

/** From one period without its closing point, at any phases that rise and span less than 1. */
export function courseOf(phases: ArrayLike<number>, values: ArrayLike<number>): Course {
  const { length } = values;
  if (length > MAX_WAVEFORM_SAMPLES) {
    throw new InputError(
      `The waveform has ${length} samples in a period, past the limit of ${MAX_WAVEFORM_SAMPLES}. Thin it out.`,
    );
  }
  const { min, max } = extent(values);
  if (!(max > min)) throw new InputError('The waveform never changes. Check its column.');
  const closed = tabulate(length + 1, (i) => (i < length ? phases[i] - phases[0] : 1));
  if (closed.some((phase, i) => i > 0 && !(phase > closed[i - 1]))) {
    throw new InputError('The times of the waveform must rise, and span less than one period.');
  }
  const levels = tabulate(length + 1, (i) => (2 * (values[i % length] - min)) / (max - min) - 1);
  return { phases: closed, levels };
}

export function driveOfSamples(
  imposed: Drive['imposed'],
  frequencyHz: number,
  timeS: ArrayLike<number>,
  values: ArrayLike<number>,
): Drive {
  const phases = tabulate(timeS.length, (i) => timeS[i] * frequencyHz);
  const peak = amplitude(values);
  const offset = extent(values).max - peak;
  return { imposed, frequencyHz, peak, offset, course: courseOf(phases, values) };
}

/** At rising phases, which may run on into the next period. A sine starts at its lower tip. */
export function levelsAt(course: Course | undefined, at: Float64Array): Float64Array {
  if (!course) return at.map((phase) => -Math.cos(2 * Math.PI * phase));
  const { phases, levels } = course;
  let next = 1;
  return at.map((unwrapped) => {
    const phase = unwrapped - Math.floor(unwrapped);
    if (phase < phases[next - 1]) next = 1;
    while (phases[next] < phase) next++;
    const share = (phase - phases[next - 1]) / (phases[next] - phases[next - 1]);
    return levels[next - 1] + share * (levels[next] - levels[next - 1]);
  });
}

/** ⟨|dv/dt|^power⟩ over a period of straight lines. Both arrays hold the closing point. */
export function meanRatePower(time: Float64Array, values: Float64Array, power: number): number {
  let sum = 0;
  for (let i = 1; i < time.length; i++) {
    const step = time[i] - time[i - 1];
    sum += step * Math.abs((values[i] - values[i - 1]) / step) ** power;
  }
  return sum / (time[time.length - 1] - time[0]);
}
