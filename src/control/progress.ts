import { clamp } from '../signal/samples.js';
import type { Foothold } from './controller.js';
import type { Law } from './laws/law.js';

const LEAST_BOLDNESS = 1 / 16;
const MOST_PEAK_TRIM = 0.01;

/** Follows the error through one point: backs off when it grows, and gives up when it stops falling. */
export class Progress {
  boldness = 1;
  /** What the goal's peak is multiplied by, to make up for a miss that learning leaves standing. */
  peakFactor = 1;
  private best: { foothold: Foothold; ratio: number } | undefined;
  private ratioToBeat = Infinity;
  private lastRatio = Infinity;
  private idleUpdates = 0;
  private lastPeakMiss = Infinity;

  constructor(private readonly law: Law) {}

  get hasStalled(): boolean {
    return this.idleUpdates >= this.law.patience;
  }

  /** `miss` is the measured peak over its goal, less one. A corner that the band cannot hold leaves the same one each time. */
  notePeak(miss: number): void {
    const isStanding =
      Math.abs(miss) < MOST_PEAK_TRIM && Math.abs(miss / this.lastPeakMiss - 1) < 0.3;
    if (isStanding)
      this.peakFactor = clamp(this.peakFactor - miss, 1 - MOST_PEAK_TRIM, 1 + MOST_PEAK_TRIM);
    this.lastPeakMiss = isStanding ? Infinity : miss;
  }

  /** `ratio` is the worst miss over its limit. Returns what the next update should start from. */
  after(foothold: Foothold, ratio: number): Foothold {
    this.idleUpdates++;
    if (ratio < this.ratioToBeat) [this.ratioToBeat, this.idleUpdates] = [0.9 * ratio, 0];
    const hasImproved = ratio < this.lastRatio;
    this.lastRatio = ratio;
    if (hasImproved && this.law.identifies) this.boldness = Math.min(1, 2 * this.boldness);
    if (this.best === undefined || ratio < this.best.ratio) {
      this.best = { foothold, ratio };
      return foothold;
    }
    if (!this.law.mayBackOff) {
      if (ratio > 10 * this.best.ratio) this.idleUpdates = Infinity;
      return foothold;
    }
    // One bad update is how a law learns. Two are divergence.
    if (hasImproved || this.idleUpdates < 2) return foothold;
    const isDiverging = ratio > 2 * this.best.ratio;
    if (isDiverging || this.law.identifies) this.backOff();
    if (!isDiverging) return foothold;
    this.lastRatio = this.best.ratio;
    return this.best.foothold;
  }

  backOff(): void {
    this.boldness = Math.max(LEAST_BOLDNESS, this.boldness / 2);
  }
}
