import { MU0_H_PER_M } from '../../../src/constants.js';
import { type Rig, sensorsOf } from '../../rig.js';
import { Difference } from '../difference.js';
import type { BenchSettings } from '../options.js';
import type { Demand, VectorSheet } from './sheet.js';
import type { Tester } from './tester.js';

const OPEN_OHM = 1e9;

/** An amplifier, a shunt and a winding in series, on poles that point along (cos, sin). */
class Winding {
  readonly current = new Difference();
  currentA = 0;
  currentAPerS = 0;
  sourceV = 0;
  sourceOhm = 0;

  constructor(
    readonly cos: number,
    readonly sin: number,
    readonly wiringOhm: number,
  ) {}
}

/** Two yokes at right angles, or three at 120°, that close their flux through air gaps and the sheet. */
export class Yokes {
  readonly windings: Winding[];
  private readonly demand: Demand;
  private readonly isVoltageMode: boolean;
  private readonly fieldPerAmp: number;
  private readonly voltsPerRate: number;
  private perStep = 1;

  constructor(
    private readonly sheet: VectorSheet,
    private readonly settings: BenchSettings,
    { gapMm, gapSpreadPercent, couplingPercent }: Tester,
    rig: Rig,
  ) {
    const { circuit, faults, geometry } = settings;
    const shuntsOhm = sensorsOf(rig).flatMap(({ shuntOhm }) => shuntOhm ?? []);
    const pitchRad = shuntsOhm.length === 2 ? Math.PI / 2 : (2 * Math.PI) / 3;
    this.windings = shuntsOhm.map(
      (shuntOhm, k) =>
        new Winding(
          Math.cos(k * pitchRad),
          Math.sin(k * pitchRad),
          shuntOhm + circuit.windingOhm + (faults.openPrimary && k === 1 ? OPEN_OHM : 0),
        ),
    );
    const gap = gapMm / 1000 / MU0_H_PER_M / geometry.pathLengthM;
    this.demand = {
      gaps: { xx: gap, xy: (gap * couplingPercent) / 100, yy: gap * (1 + gapSpreadPercent / 100) },
      windings: { xx: 0, xy: 0, yy: 0 },
      goalX: 0,
      goalY: 0,
    };
    this.isVoltageMode = rig.amplifier.mode === 'voltage';
    this.fieldPerAmp = geometry.primaryTurns / geometry.pathLengthM;
    this.voltsPerRate = geometry.primaryTurns * geometry.areaM2;
  }

  setStep(stepS: number): void {
    this.perStep = 3 / (2 * stepS);
    for (const { current } of this.windings) current.rest = current.value;
    this.sheet.setStep(stepS);
  }

  /** Solve one step, with each amplifier trying to deliver its volts or amperes. The sheet is left to accept it. */
  step(demands: Float64Array): void {
    const { windings } = this;
    const { outputOhm, maxVoltageV, maxCurrentA } = this.settings.amplifier;
    for (let k = 0; k < windings.length; k++) {
      windings[k].sourceV = this.isVoltageMode ? demands[k] : demands[k] * outputOhm;
      windings[k].sourceOhm = outputOhm;
    }
    this.solve();
    let isClipped = false;
    for (const winding of windings) {
      const outputV = winding.sourceV - outputOhm * winding.currentA;
      if (Math.abs(outputV) <= maxVoltageV) continue;
      [winding.sourceV, winding.sourceOhm, isClipped] = [Math.sign(outputV) * maxVoltageV, 0, true];
    }
    if (isClipped) this.solve();
    isClipped = false;
    for (const winding of windings) {
      if (Math.abs(winding.currentA) <= maxCurrentA) continue;
      winding.sourceV = Math.sign(winding.currentA) * maxCurrentA * OPEN_OHM;
      [winding.sourceOhm, isClipped] = [OPEN_OHM, true];
    }
    if (isClipped) this.solve();
    for (const winding of windings) {
      winding.currentAPerS = (winding.currentA - winding.current.rest) * this.perStep;
      winding.current.accept(winding.currentA);
    }
  }

  private solve(): void {
    const { demand, sheet, fieldPerAmp, voltsPerRate } = this;
    const leakageOhm = this.settings.circuit.leakageH * this.perStep;
    const tensor = demand.windings;
    demand.goalX = demand.goalY = tensor.xx = tensor.xy = tensor.yy = 0;
    for (const { cos, sin, sourceV, sourceOhm, wiringOhm, current } of this.windings) {
      const fieldPerVolt = fieldPerAmp / (sourceOhm + wiringOhm + leakageOhm);
      const openAPerM = fieldPerVolt * (sourceV + leakageOhm * current.rest);
      demand.goalX += cos * openAPerM;
      demand.goalY += sin * openAPerM;
      tensor.xx += cos * cos * fieldPerVolt * voltsPerRate;
      tensor.xy += cos * sin * fieldPerVolt * voltsPerRate;
      tensor.yy += sin * sin * fieldPerVolt * voltsPerRate;
    }
    sheet.solve(demand);
    for (const winding of this.windings) {
      const { cos, sin, sourceV, sourceOhm, wiringOhm, current } = winding;
      const inducedV = voltsPerRate * (cos * sheet.rateX + sin * sheet.rateY);
      winding.currentA =
        (sourceV + leakageOhm * current.rest - inducedV) / (sourceOhm + wiringOhm + leakageOhm);
    }
  }
}
