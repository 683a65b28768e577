import type { Foothold } from './controller.js';
import type { Law } from './laws/law.js';

const LEAST_BOLDNESS = 1 / 16;

/** Follows the error through one point: backs off when it grows, and gives up when it stops falling. */
export class Progress {
  boldness = 1;
  best: { foothold: Foothold; ratio: number } | undefined;
  private ratioToBeat = Infinity;
  private idleUpdates = 0;

  constructor(private readonly law: Law) {}

  get hasStalled(): boolean {
    return this.idleUpdates >= this.law.patience;
  }

  /** `ratio` is the worst miss over its limit. Returns what the next update should start from. */
  after(foothold: Foothold, ratio: number): Foothold {
    this.idleUpdates++;
    if (ratio < this.ratioToBeat) [this.ratioToBeat, this.idleUpdates] = [0.9 * ratio, 0];
    if (this.best === undefined || ratio < this.best.ratio) {
      this.best = { foothold, ratio };
      if (this.law.regainsBoldness) this.boldness = Math.min(1, 1.5 * this.boldness);
      return foothold;
    }
    const isDiverging = ratio > 2 * this.best.ratio && this.idleUpdates >= 2;
    if (!this.law.mayBackOff) {
      if (ratio > 10 * this.best.ratio) this.idleUpdates = Infinity;
      return foothold;
    }
    if (!isDiverging && !(this.law.regainsBoldness && this.idleUpdates >= 2)) return foothold;
    this.boldness = Math.max(LEAST_BOLDNESS, this.boldness / 2);
    return isDiverging ? this.best.foothold : foothold;
  }
}
