import type { PlannedPoint } from '../../protocols/plan/points.js';

/** The forecast at first, and more and more the pace so far, counted in periods. */
export class TimeLeft {
  private readonly ahead = new Map<number, number>();
  private donePeriodsS = 0;
  private startS: number;
  private pausedAtS: number | undefined;
  /** At the latest finished point. */
  private estimate: { atS: number; leftS: number };

  constructor(
    points: readonly PlannedPoint[],
    forecastS: number,
    private readonly clockS = (): number => performance.now() / 1000,
  ) {
    for (const point of points) this.add(point);
    this.startS = clockS();
    this.estimate = { atS: 0, leftS: forecastS };
  }

  get seconds(): number {
    return Math.max(0, this.estimate.leftS - (this.activeS - this.estimate.atS));
  }

  private get activeS(): number {
    return (this.pausedAtS ?? this.clockS()) - this.startS;
  }

  add({ index, frequencyHz }: PlannedPoint): void {
    this.ahead.set(index, 1 / frequencyHz);
  }

  finish(index: number): void {
    this.donePeriodsS += this.ahead.get(index) ?? 0;
    this.ahead.delete(index);
    const aheadS = [...this.ahead.values()].reduce((sum, periodS) => sum + periodS, 0);
    const doneShare = this.donePeriodsS / (this.donePeriodsS + aheadS);
    if (!(doneShare > 0)) return;
    // The first points carry the whole opening, so the pace gains its weight as the run goes on.
    const byPaceS = this.activeS * (1 / doneShare - 1);
    const leftS = (1 - doneShare) * this.seconds + doneShare * byPaceS;
    this.estimate = { atS: this.activeS, leftS };
  }

  pause(): void {
    this.pausedAtS ??= this.clockS();
  }

  continue(): void {
    if (this.pausedAtS !== undefined) this.startS += this.clockS() - this.pausedAtS;
    this.pausedAtS = undefined;
  }
}
