import { bisect } from '../../signal/bisection.js';
import { clamp, tabulate } from '../../signal/samples.js';
import { type LoopBasis, MEMORIES, ROW_LENGTH, softRateOf } from './loop-basis.js';
import type { FluxPath } from './trace.js';

const BISECTIONS = 24;
const MIDLINE_STEPS = 48;

/** The specimen near one operating point. Only its differences are used, so its own misfit cancels. */
export class LoopModel {
  constructor(
    private readonly basis: LoopBasis,
    private readonly coefficients: Float64Array,
  ) {}

  fieldAlong(path: FluxPath): Float64Array {
    const memories = this.basis.memoriesAlong(path);
    const softRate = softRateOf(path);
    return tabulate(path.fluxT.length, (i) =>
      this.fieldAt(path.fluxT[i], path.rateTPerS[i], softRate, memories, i * MEMORIES),
    );
  }

  /** The slope of the loop's midline at each instant of a path: roughly what a tesla of DC flux adds to the field. */
  midlineSlopesAlong({ fluxT, amplitudeT, frequencyHz }: FluxPath): Float64Array {
    const slowT = tabulate(
      2 * MIDLINE_STEPS,
      (i) => -amplitudeT * Math.cos((Math.PI * i) / MIDLINE_STEPS),
    );
    const field = this.fieldAlong({
      fluxT: slowT,
      rateTPerS: new Float64Array(slowT.length),
      amplitudeT,
      frequencyHz,
    });
    const midline = tabulate(
      MIDLINE_STEPS + 1,
      (i) => (field[i] + field[(slowT.length - i) % slowT.length]) / 2,
    );
    const slopes = tabulate(MIDLINE_STEPS, (i) =>
      Math.max(0, (midline[i + 1] - midline[i]) / (slowT[i + 1] - slowT[i])),
    );
    return tabulate(fluxT.length, (i) => {
      const position = clamp(
        (Math.acos(clamp(-fluxT[i] / amplitudeT, -1, 1)) * MIDLINE_STEPS) / Math.PI - 0.5,
        0,
        MIDLINE_STEPS - 1,
      );
      const step = Math.min(Math.floor(position), MIDLINE_STEPS - 2);
      return slopes[step] + (position - step) * (slopes[step + 1] - slopes[step]);
    });
  }

  /** The flux that a periodic field would bring, stepped in time from the state at the end of `start`. */
  fluxUnder(hAPerM: Float64Array, start: FluxPath): Float64Array {
    const { length } = hAPerM;
    const softRate = softRateOf(start);
    const memories = new Float64Array(2 * MEMORIES);
    memories.set(this.basis.memoriesAlong(start).subarray(-MEMORIES));
    const fluxT = new Float64Array(length);
    let presentT = start.fluxT[length - 1];
    let openingT = presentT;
    const fieldAfter = (travelT: number): number => {
      this.basis.advance(memories, 0, MEMORIES, travelT);
      return this.fieldAt(
        presentT + travelT,
        travelT * length * start.frequencyHz,
        softRate,
        memories,
        MEMORIES,
      );
    };
    for (let step = 0; step < 2 * length; step++) {
      if (step === length) openingT = presentT;
      const travelT = nearestRoot(
        (travel) => fieldAfter(travel) - hAPerM[step % length],
        start.amplitudeT / length,
        start.amplitudeT,
      );
      this.basis.advance(memories, 0, 0, travelT);
      fluxT[step % length] = presentT += travelT;
    }
    return fluxT.map((value, i) => value - ((presentT - openingT) * (i + 1)) / length);
  }

  private fieldAt(
    fluxT: number,
    rateTPerS: number,
    softRate: number,
    memories: Float64Array,
    offset: number,
  ): number {
    const { basis, coefficients } = this;
    basis.evaluate(fluxT, rateTPerS, softRate, memories, offset);
    let field = 0;
    for (let term = 0; term < ROW_LENGTH; term++)
      field += basis.values[term] * coefficients[basis.columns[term]];
    return field;
  }
}

/** The root next to zero of a function that mostly rises, looked for no further than `furthest`. */
function nearestRoot(miss: (x: number) => number, firstStep: number, furthest: number): number {
  const direction = miss(0) > 0 ? -1 : 1;
  let near = 0;
  let far = firstStep;
  const isShort = (distance: number): boolean => direction * miss(direction * distance) < 0;
  while (far < furthest && isShort(far)) [near, far] = [far, 2 * far];
  const { low, high } = bisect(isShort, near, far, BISECTIONS);
  return (direction * (low + high)) / 2;
}
