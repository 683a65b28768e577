/** Delays a stream by any number of steps, whole or not. */
export class DelayLine {
  private readonly history: Float64Array;
  private readonly fraction: number;
  private newest = 0;

  constructor(delaySteps: number) {
    this.history = new Float64Array(Math.floor(delaySteps) + 2);
    this.fraction = delaySteps % 1;
  }

  next(value: number): number {
    const { history } = this;
    this.newest = (this.newest + 1) % history.length;
    history[this.newest] = value;
    const oldest = history[(this.newest + 1) % history.length];
    const secondOldest = history[(this.newest + 2) % history.length];
    return secondOldest + this.fraction * (oldest - secondOldest);
  }
}
