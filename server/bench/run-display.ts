import { isDeepStrictEqual } from 'node:util';
import type { EngineEvent } from '../../protocols/engine/events.js';
import type { Forecast } from '../../protocols/plan/forecast.js';
import { describeStep } from '../../protocols/plan/plan.js';
import type { PlannedPoint } from '../../protocols/plan/points.js';
import type { Test } from '../../protocols/test-file/schema.js';
import type { PointLoci } from '../../src/analysis/vector/senses.js';
import type { FinishedPoint, LiveFrame, PointResult } from '../messages.js';
import { frameOfUpdate, type Update } from './frames.js';
import { type Session, tell } from './session.js';
import { samplesForEachOf, shapesOf } from './shapes.js';
import { TimeLeft } from './time-left.js';

const LOCUS_KEYS = {
  alternating: 'locus',
  clockwise: 'clockwise',
  'counter-clockwise': 'counterClockwise',
} as const;

/** Turns the engine's events into what pages show. */
export class RunDisplay {
  private readonly points: Map<number, FinishedPoint>;
  private timeLeft = new TimeLeft([], 0);
  private history: LiveFrame['history'] = [];
  private latest: Update | undefined;
  /** The newest locus of the point in hand, in each sense. */
  private loci: Partial<PointLoci> = {};

  constructor(
    private readonly session: Session,
    private readonly test: Test,
    private readonly planned: readonly PlannedPoint[],
    earlier: readonly FinishedPoint[],
  ) {
    this.points = new Map(earlier.map((point) => [point.index, point]));
  }

  start({ points, durationS }: Forecast): void {
    const possible = points.filter(({ refusal }) => refusal === undefined);
    this.timeLeft = new TimeLeft(
      possible.map(({ point }) => point),
      durationS,
    );
  }

  expect(index: number): void {
    this.timeLeft.add(this.planned[index]);
  }

  hear(event: EngineEvent, result?: PointResult): void {
    const { session, timeLeft } = this;
    switch (event.type) {
      case 'state':
        if (event.state === 'paused') timeLeft.pause();
        else timeLeft.continue();
        // The end is announced by the server, once the bench is free again.
        if (event.state === 'idle' || event.state === 'ended') return;
        if (!session.abort.signal.aborted) session.update({ state: event.state });
        return;
      case 'step':
        [this.history, this.latest, this.loci] = [[], undefined, {}];
        return session.update({
          step: describeStep(event.step),
          pointIndex: event.step.kind === 'measure' ? event.step.point.index : undefined,
          temperature: undefined,
          remainingS: timeLeft.seconds,
        });
      case 'temperature': {
        const { targetC, measuredC, soakedS } = event;
        return session.updateSoon({
          temperature: { targetC, measuredC, soakedS },
          remainingS: timeLeft.seconds,
        });
      }
      case 'update': {
        const { updates, misses } = event;
        // An update that is looked at again, for longer, counts once.
        const history = [
          ...this.history.filter((entry) => entry.updates !== updates),
          { ...misses, updates },
        ];
        [this.history, this.latest] = [history, event];
        if (event.locus) this.loci[LOCUS_KEYS[event.locus.sense ?? 'alternating']] = event.locus;
        return session.show(() => frameOfUpdate(this.test, event, history));
      }
      case 'diagnosis':
        return event.isFatal ? undefined : session.warn(event.message);
      case 'point':
      case 'skipped':
        timeLeft.finish(event.index);
        if (result) this.finishPoint(event.index, result);
        return;
    }
  }

  /** A point's uncertainty and verdict may have moved with the points after it. */
  finish({ points, warnings }: { points: PointResult[]; warnings: string[] }): void {
    const known = [...this.points.values()].sort((a, b) => a.index - b.index);
    for (const [i, point] of known.entries())
      if (!isDeepStrictEqual(point.result, points[i]))
        this.publish({ ...point, result: points[i] });
    this.session.warn(...warnings);
  }

  private finishPoint(index: number, result: PointResult): void {
    const earlier = this.points.get(index);
    if (result.skipped && earlier && !earlier.result.skipped)
      return this.session.warn(
        `Point ${index + 1} could not be repeated, and its earlier result stands. ${result.warnings.join(' ')}`,
      );
    const shapes = result.skipped
      ? {}
      : shapesOf(
          { loop: this.latest?.period, loci: this.loci },
          samplesForEachOf(this.planned.length),
        );
    this.publish({ index, result, ...shapes });
  }

  private publish(point: FinishedPoint): void {
    this.points.set(point.index, point);
    tell({ type: 'point', point });
  }
}
