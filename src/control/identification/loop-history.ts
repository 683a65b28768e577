import type { Evidence } from './loop-fit.js';
import type { Trace } from './trace.js';

const MOST_LOOPS = 200;
const SUCCESSIVE = 3;
const WEIGHTS = { neighbour: 0.3, otherFrequency: 0.1 };
/** A new loop replaces an old one at its frequency within this share of its amplitude. */
const SAME_AMPLITUDE = 0.025;

/** Measured loops at one DC bias, from which the next point starts warm. Its size is bounded. */
export class LoopHistory {
  /** Newest first. */
  private loops: Trace[] = [];
  private successive: Trace[] = [];

  add(trace: Trace): void {
    const isReplaced = (old: Trace): boolean =>
      old.frequencyHz === trace.frequencyHz &&
      Math.abs(old.amplitudeT / trace.amplitudeT - 1) < SAME_AMPLITUDE;
    this.loops = [trace, ...this.loops.filter((old) => !isReplaced(old))].slice(0, MOST_LOOPS);
    this.successive = [
      trace,
      ...this.successive.filter(
        ({ frequencyHz, fluxT }) =>
          frequencyHz === trace.frequencyHz && fluxT.length === trace.fluxT.length,
      ),
    ].slice(0, SUCCESSIVE);
  }

  /** What bears on a step to `amplitudeT`: the loop that it starts from, and the nearest on each side of its goal. `reserve` lends a loop for ground that is new here. */
  evidenceFor(
    from: Trace | undefined,
    amplitudeT: number,
    frequencyHz: number,
    reserve?: LoopHistory,
  ): Evidence {
    const distance = (trace: Trace, aroundT: number): number =>
      Math.abs(Math.log(trace.amplitudeT / aroundT)) +
      0.1 * Math.abs(Math.log(trace.frequencyHz / frequencyHz));
    const nearest = (
      aroundT: number,
      isAllowed: (trace: Trace) => boolean,
      among = this.loops,
    ): Trace[] => {
      const allowed = among.filter(isAllowed);
      return allowed.length === 0
        ? []
        : [allowed.reduce((a, b) => (distance(b, aroundT) < distance(a, aroundT) ? b : a))];
    };
    const start = from === undefined ? nearest(amplitudeT, () => true) : [from];
    const isNewGround = this.loops.every((trace) => 1.05 * trace.amplitudeT < amplitudeT);
    const neighbours = [
      ...nearest(
        amplitudeT,
        (trace) => trace.amplitudeT > 1.005 * amplitudeT && trace !== from,
        isNewGround ? reserve?.loops : undefined,
      ),
      ...nearest(amplitudeT, (trace) => trace.amplitudeT < 0.995 * amplitudeT && trace !== from),
      // The same amplitude at two frequencies shows the dynamic field directly.
      ...nearest(start[0].amplitudeT, (trace) => trace.frequencyHz !== start[0].frequencyHz),
    ];
    return {
      loops: [...new Set([...start, ...neighbours])].map((trace) => ({
        trace,
        weight:
          trace === start[0]
            ? 1
            : trace.frequencyHz === frequencyHz
              ? WEIGHTS.neighbour
              : WEIGHTS.otherFrequency,
      })),
      successive: this.successive.filter(
        (trace) =>
          trace.frequencyHz === frequencyHz &&
          trace.amplitudeT < 1.5 * Math.max(amplitudeT, start[0].amplitudeT),
      ),
    };
  }
}
