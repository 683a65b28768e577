import type { Uncertain } from '../../src/analysis/uncertainty/uncertain.js';
import { Random } from '../../src/signal/random.js';
import { clamp } from '../../src/signal/samples.js';
import type { Rewired, RewiringRequest, Wiring } from '../instrument.js';
import type { Rig } from '../rig.js';
import { AmplifierStage } from './amplifier.js';
import { Difference } from './difference.js';
import type { BenchSettings } from './options.js';
import type { SensorChain } from './sensor-chain.js';

/** The bench's own standards. Each is off by a draw from its uncertainty. */
const STANDARDS: Partial<Record<Wiring, Uncertain>> = {
  'reference-voltage': { value: 5, standardUncertainty: 2.5e-4 },
  'reference-resistor': { value: 1, standardUncertainty: 1e-4 },
  solenoid: { value: 1000, standardUncertainty: 1 },
};

/** What a load without iron is made of. */
interface JigSettings {
  seed: number;
  amplifier: BenchSettings['amplifier'];
  windingOhm: number;
  inductanceH: number;
  /** Of the empty fixture, to its first flux winding. */
  mutualH: number;
}

/** The bench in any wiring but the specimen's: leads shorted or looped back, a standard, or the empty fixture. */
export class Jig {
  wiring: Wiring = 'specimen';
  private signal: string | undefined;
  private standard = 0;
  private stepS = 1;
  private stepsPerSample = 1;
  private amplifier: AmplifierStage | undefined;
  private current = new Difference();
  private readonly random: Random;

  constructor(
    private readonly rig: Pick<Rig, 'amplifier'>,
    private readonly chains: readonly SensorChain[],
    private readonly settings: JigSettings,
  ) {
    this.random = new Random(settings.seed + 1);
  }

  rewire(wiring: Wiring, { signal, standardValue }: RewiringRequest = {}): Rewired {
    const own = STANDARDS[wiring];
    [this.wiring, this.signal] = [wiring, signal];
    this.standard =
      standardValue ?? (own ? own.value + own.standardUncertainty * this.random.normal() : 0);
    return { standard: standardValue === undefined ? own : undefined };
  }

  setStep(stepS: number, stepsPerSample: number): void {
    [this.stepS, this.stepsPerSample] = [stepS, stepsPerSample];
    this.amplifier = new AmplifierStage(this.settings.amplifier, this.rig.amplifier.gain, stepS);
    this.current = new Difference();
  }

  /** The volts of each sensor. `drivesV` are in the order of the shunts. */
  run(drivesV: readonly Float64Array[], periods: number): Float64Array[] {
    const { chains, stepsPerSample, wiring } = this;
    const shunts = chains.filter(({ sensor }) => sensor.shuntOhm !== undefined);
    const drive = Math.max(
      0,
      shunts.findIndex(({ sensor }) => sensor.signal === this.signal),
    );
    const winding = chains.find(
      ({ sensor }) => (sensor.shuntOhm ?? sensor.areaTurnsM2) === undefined,
    );
    const driveV = drivesV[drive];
    const { length } = driveV;
    const volts = chains.map(() => new Float64Array(periods * length));
    for (let sample = 0; sample < periods * length; sample++) {
      for (let step = 0; step < stepsPerSample; step++) {
        const offset = (step - (stepsPerSample >> 1)) / stepsPerSample;
        const heldV = driveV[sample % length];
        // The loop-back's filter turns the stairs into slopes.
        const smoothV =
          heldV +
          Math.abs(offset) * (driveV[(sample + length + Math.sign(offset)) % length] - heldV);
        const directV =
          wiring === 'short'
            ? 0
            : wiring === 'loop-back'
              ? smoothV
              : wiring === 'reference-voltage'
                ? this.standard
                : undefined;
        const rateAPerS =
          directV === undefined ? this.stepCurrent(heldV, shunts[drive].sensor.shuntOhm ?? 0) : 0;
        const currentA = this.current.value;
        chains.forEach((chain, i) => {
          let read: number;
          if (directV !== undefined) read = chain.direct(directV);
          else if (chain === shunts[drive]) read = chain.sense(currentA, rateAPerS);
          else if (wiring === 'solenoid')
            read = chain.sense(chain.sensor.signal === this.signal ? this.standard * rateAPerS : 0);
          else if (chain !== winding) read = chain.sense(0);
          else
            read = chain.sense(
              wiring === 'empty-fixture'
                ? this.settings.mutualH * rateAPerS
                : this.standard * currentA,
            );
          if (offset === 0) volts[i][sample] = read;
        });
      }
    }
    return volts;
  }

  /** Returns the current's rate. */
  private stepCurrent(driveV: number, shuntOhm: number): number {
    const { amplifier, windingOhm, inductanceH } = this.settings;
    const perStep = 3 / (2 * this.stepS);
    const isResistor = this.wiring === 'reference-resistor';
    const inductiveOhm = isResistor ? 0 : inductanceH * perStep;
    const loadOhm = shuntOhm + inductiveOhm + (isResistor ? this.standard : windingOhm);
    const demand = this.amplifier?.next(driveV) ?? 0;
    const { rest } = this.current;
    const sourceV =
      this.rig.amplifier.mode === 'voltage' ? demand : demand * loadOhm - inductiveOhm * rest;
    const currentA = clamp(
      (clamp(sourceV, -amplifier.maxVoltageV, amplifier.maxVoltageV) + inductiveOhm * rest) /
        loadOhm,
      -amplifier.maxCurrentA,
      amplifier.maxCurrentA,
    );
    this.current.accept(currentA);
    return (currentA - rest) * perStep;
  }
}
