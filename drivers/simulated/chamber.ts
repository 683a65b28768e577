import type { Chamber } from '../chambers/chamber.js';
import type { Warmth } from './warmth.js';

const RAMP_K_PER_S = 0.05;
const CONTROL_S = 60;
const STEP_S = 5;

/** Air that ramps to its set point and closes in on it, with the specimen following behind. */
export class SimulatedChamber implements Chamber {
  private setPointC: number;

  constructor(private readonly sheet: Pick<Warmth, 'ambientC' | 'temperatureC' | 'warm'>) {
    this.setPointC = sheet.ambientC;
  }

  setTemperature(temperatureC: number): Promise<void> {
    this.setPointC = temperatureC;
    return Promise.resolve();
  }

  /** As from a thermocouple on the specimen. */
  readTemperature(): Promise<number> {
    return Promise.resolve(this.sheet.temperatureC);
  }

  wait(seconds: number): Promise<void> {
    const { sheet } = this;
    for (let leftS = seconds; leftS > 0; leftS -= STEP_S) {
      const stepS = Math.min(leftS, STEP_S);
      const missK = this.setPointC - sheet.ambientC;
      sheet.ambientC +=
        Math.sign(missK) * Math.min(RAMP_K_PER_S, Math.abs(missK) / CONTROL_S) * stepS;
      sheet.warm(stepS);
    }
    return Promise.resolve();
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}
