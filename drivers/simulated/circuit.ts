import { MU0_H_PER_M } from '../../src/constants.js';
import type { WoundChannels } from '../channels.js';
import { type Rig, woundChannelsOf } from '../rig.js';
import { Difference } from './difference.js';
import type { BenchSettings } from './options.js';
import type { Sheet } from './sheet.js';

const OPEN_OHM = 1e9;

/** Amplifier output, optional transformer, shunt, primary winding and specimen, in series. */
export class Circuit {
  currentA = 0;
  currentAPerS = 0;
  secondaryV = 0;
  fieldAPerMS = 0;
  private readonly field = new Difference();
  private readonly current = new Difference();
  private readonly magnetising = new Difference();
  private readonly channels: WoundChannels;
  private perStep = 1;
  private amplifierV = 0;
  private amplifierA = 0;
  private magnetisingA = 0;

  constructor(
    private readonly sheet: Sheet,
    private readonly settings: BenchSettings,
    private readonly rig: Rig,
  ) {
    this.channels = woundChannelsOf(rig);
  }

  setStep(stepS: number): void {
    this.perStep = 3 / (2 * stepS);
    for (const state of [this.current, this.magnetising, this.field]) state.rest = state.value;
    this.sheet.setStep(stepS);
  }

  /** Advance one step, with the amplifier trying to deliver `demand` volts or amperes. */
  step(demand: number): void {
    const { amplifier, circuit, geometry, transformer } = this.settings;
    // The rig's gain counts up to the primary winding, so the amplifier itself makes up for the ratio.
    const ratio = transformer?.ratio ?? 1;
    const isVoltageMode = this.rig.amplifier.mode === 'voltage';
    this.solve(
      isVoltageMode ? demand / ratio : demand * ratio * amplifier.outputOhm,
      amplifier.outputOhm,
    );
    if (Math.abs(this.amplifierV) > amplifier.maxVoltageV) {
      this.solve(Math.sign(this.amplifierV) * amplifier.maxVoltageV, 0);
    }
    if (Math.abs(this.amplifierA) > amplifier.maxCurrentA) {
      this.solve(Math.sign(this.amplifierA) * amplifier.maxCurrentA * OPEN_OHM, OPEN_OHM);
    }

    this.currentAPerS = (this.currentA - this.current.rest) * this.perStep;
    this.fieldAPerMS = (this.sheet.hAPerM - this.field.rest) * this.perStep;
    const compensatedTPerS = geometry.senses === 'J' ? MU0_H_PER_M * this.fieldAPerMS : 0;
    const inducedV =
      geometry.secondaryTurns * geometry.areaM2 * (this.sheet.rateTPerS - compensatedTPerS) +
      circuit.airFluxH * this.currentAPerS;
    const { loadOhm = Infinity, windingOhm = 0 } = this.channels.secondary;
    this.secondaryV = inducedV / (1 + windingOhm / loadOhm);
    this.field.accept(this.sheet.hAPerM);
    this.sheet.accept();
    this.current.accept(this.currentA);
    this.magnetising.accept(this.magnetisingA);
  }

  /** Solve the step for an amplifier that acts as `sourceV` behind `sourceOhm`. */
  private solve(sourceV: number, sourceOhm: number): void {
    const { circuit, faults, geometry, transformer } = this.settings;
    // The transformer and its magnetising branch, folded into an equivalent source.
    const ratio = transformer?.ratio ?? 1;
    const feedOhm = sourceOhm + (transformer?.windingOhm ?? 0);
    const branchSiemens =
      transformer === undefined ? 0 : 1 / (transformer.magnetisingH * this.perStep);
    const divider = 1 / (1 + feedOhm * branchSiemens);
    const openV = (sourceV - feedOhm * this.magnetising.rest) * divider;

    const leakageOhm = circuit.leakageH * this.perStep;
    const wiringOhm =
      circuit.windingOhm + this.channels.current.shuntOhm + (faults.openPrimary ? OPEN_OHM : 0);
    const loopOhm = ratio * ratio * feedOhm * divider + wiringOhm + leakageOhm;
    const fieldPerAmp =
      geometry.primaryTurns / (geometry.pathLengthM * (1 + circuit.pathErrorPercent / 100));
    // The secondary's load draws a current that the primary must balance.
    const { loadOhm = Infinity, windingOhm = 0 } = this.channels.secondary;
    const burdenAPerRate =
      (geometry.secondaryTurns ** 2 * geometry.areaM2) /
      (geometry.primaryTurns * (loadOhm + windingOhm));
    const voltsPerRate = geometry.primaryTurns * geometry.areaM2;
    this.sheet.solve(
      fieldPerAmp * (voltsPerRate / loopOhm + burdenAPerRate),
      (fieldPerAmp * (ratio * openV + leakageOhm * this.current.rest)) / loopOhm,
    );
    this.currentA = this.sheet.hAPerM / fieldPerAmp + burdenAPerRate * this.sheet.rateTPerS;

    const loadV =
      wiringOhm * this.currentA +
      leakageOhm * (this.currentA - this.current.rest) +
      voltsPerRate * this.sheet.rateTPerS;
    this.magnetisingA = this.magnetising.rest + (branchSiemens * loadV) / ratio;
    this.amplifierA = this.magnetisingA + ratio * this.currentA;
    this.amplifierV = loadV / ratio + (transformer?.windingOhm ?? 0) * this.amplifierA;
  }
}
