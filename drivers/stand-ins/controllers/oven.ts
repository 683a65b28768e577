/** A chamber's air. Its time passes as it is read, so a rehearsal need not wait for it. */
export class Oven {
  readonly lowestC = -70;
  readonly highestC = 190;
  setPointC = 23;
  isRunning = false;
  /** The number of the alarm that is active, or 0. */
  alarm = 0;
  private temperatureC = 23;

  read(): number {
    if (this.isRunning) this.temperatureC += 0.9 * (this.setPointC - this.temperatureC);
    return this.temperatureC;
  }

  /** Returns whether the set point was taken. */
  set(temperatureC: number): boolean {
    const isAllowed = temperatureC >= this.lowestC && temperatureC <= this.highestC;
    if (isAllowed) this.setPointC = temperatureC;
    return isAllowed;
  }
}
