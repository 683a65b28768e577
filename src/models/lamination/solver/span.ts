import { amplitude } from '../../../signal/samples.js';
import type { Layers } from './layers.js';
import { meanOverLayers } from './mesh.js';

/** The static field may miss by this many times the share that the flux may. */
const FIELD_LEEWAY = 5;

/** What the layers went through in a period, or in half of one. */
export class Span {
  /** At the start of each step. */
  readonly hAPerM: number[] = [];
  readonly bT: number[] = [];
  readonly lowestT: Float64Array;
  readonly highestT: Float64Array;
  readonly hysteresisJPerM3: Float64Array;
  readonly eddyJPerM3: Float64Array;
  readonly excessJPerM3: Float64Array;
  private readonly startT: Float64Array;
  private readonly startAPerM: Float64Array;
  private readonly lastT: Float64Array;
  private readonly lastDynamicAPerM: Float64Array;
  private readonly lastEddyWPerM3: Float64Array;

  constructor(private readonly layers: Layers) {
    const { bT, staticAPerM, dynamicAPerM } = layers;
    this.lowestT = bT.slice();
    this.highestT = bT.slice();
    this.startT = bT.slice();
    this.lastT = bT.slice();
    this.startAPerM = staticAPerM.slice();
    this.lastDynamicAPerM = dynamicAPerM.slice();
    this.lastEddyWPerM3 = bT.map((_, i) => this.eddyWPerM3(i));
    this.hysteresisJPerM3 = new Float64Array(bT.length);
    this.eddyJPerM3 = new Float64Array(bT.length);
    this.excessJPerM3 = new Float64Array(bT.length);
  }

  beforeStep(): void {
    this.hAPerM.push(this.layers.surfaceAPerM);
    this.bT.push(this.layers.meanT);
  }

  /** Adds to ∮h_static db, ∮(h − h_static) db and ∫σE² dt. */
  afterStep(stepS: number): void {
    const { bT, staticWorkJPerM3, dynamicAPerM } = this.layers;
    for (let i = 0; i < bT.length; i++) {
      const halfMoveT = (bT[i] - this.lastT[i]) / 2;
      const eddy = this.eddyWPerM3(i);
      this.hysteresisJPerM3[i] += staticWorkJPerM3[i];
      this.excessJPerM3[i] += (dynamicAPerM[i] + this.lastDynamicAPerM[i]) * halfMoveT;
      this.eddyJPerM3[i] += ((eddy + this.lastEddyWPerM3[i]) * stepS) / 2;
      if (bT[i] < this.lowestT[i]) this.lowestT[i] = bT[i];
      if (bT[i] > this.highestT[i]) this.highestT[i] = bT[i];
      this.lastT[i] = bT[i];
      this.lastDynamicAPerM[i] = dynamicAPerM[i];
      this.lastEddyWPerM3[i] = eddy;
    }
  }

  get lossJPerM3(): number {
    return [this.hysteresisJPerM3, this.eddyJPerM3, this.excessJPerM3].reduce(
      (sum, part) => sum + meanOverLayers(part, this.layers.widthsM),
      0,
    );
  }

  /** How far the layers are from the start of `first`, or from its mirror image, as a share of their swing. */
  gapTo(first: Span, sign: 1 | -1): number {
    const { bT, staticAPerM, widthsM } = this.layers;
    let [fluxMiss, fluxSwing, fieldMiss, thicknessM] = [0, 0, 0, 0];
    for (let i = 0; i < bT.length; i++) {
      fluxMiss += widthsM[i] * Math.abs(bT[i] - sign * first.startT[i]);
      fluxSwing += widthsM[i] * (this.highestT[i] - this.lowestT[i]);
      fieldMiss += widthsM[i] * Math.abs(staticAPerM[i] - sign * first.startAPerM[i]);
      thicknessM += widthsM[i];
    }
    const fieldSwing = 2 * amplitude(this.hAPerM) * thicknessM;
    return Math.max(fluxMiss / fluxSwing, fieldMiss / fieldSwing / FIELD_LEEWAY);
  }

  /** What is left of the gap is stored energy, and would pass for hysteresis loss. */
  closeTo(first: Span, sign: 1 | -1): void {
    const { bT, staticAPerM } = this.layers;
    for (let i = 0; i < bT.length; i++) {
      const meanAPerM = (staticAPerM[i] + sign * first.startAPerM[i]) / 2;
      this.hysteresisJPerM3[i] += meanAPerM * (sign * first.startT[i] - bT[i]);
    }
  }

  private eddyWPerM3(layer: number): number {
    const { electricVPerM, conductivitySPerM } = this.layers;
    const inner = electricVPerM[layer];
    const outer = electricVPerM[layer + 1];
    return (conductivitySPerM * (inner * inner + inner * outer + outer * outer)) / 3;
  }
}
