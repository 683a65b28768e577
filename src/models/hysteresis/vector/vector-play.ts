import { cellOf } from '../../../signal/interpolation.js';
import { type PlayLaw, type PlayTables, playTablesOf } from '../laws/play.js';
import { invert, type Vector, type VectorModel } from './model.js';

/**
 * Each hysteron is dragged after B on a string of length r. Along one direction this is the scalar
 * law. Its weights vanish at saturation, and with them the loss under circular flux, which
 * hysterons of fixed weight would keep.
 */
export class VectorPlay implements VectorModel {
  private bT: Vector = [0, 0];
  private readonly tables: PlayTables;
  private readonly xT: Float64Array;
  private readonly yT: Float64Array;

  constructor(law: PlayLaw) {
    this.tables = playTablesOf(law);
    this.xT = new Float64Array(law.widthsT.length);
    this.yT = this.xT.slice();
  }

  fieldAt([x, y]: Vector): Vector {
    const { widthsT, knotsT, midlineAPerM, midlineSlopes, weights, weightSlopes } = this.tables;
    const sizeT = Math.hypot(x, y);
    const cell = cellOf(knotsT, sizeT);
    const pastKnotT = sizeT - knotsT[cell];
    const reluctivity =
      sizeT > 0 ? (midlineAPerM[cell] + midlineSlopes[cell] * pastKnotT) / sizeT : 0;
    let [hx, hy] = [reluctivity * x, reluctivity * y];
    for (let k = 0, at = cell * widthsT.length; k < widthsT.length; k++, at++) {
      const pull = (weights[at] + weightSlopes[at] * pastKnotT) * this.shareLeft(k, x, y);
      hx += pull * (x - this.xT[k]);
      hy += pull * (y - this.yT[k]);
    }
    return [hx, hy];
  }

  fluxDensityAt(hAPerM: Vector): Vector {
    return invert((bT) => this.fieldAt(bT), hAPerM, this.bT, this.tables.widthsT[0]);
  }

  moveTo(bT: Vector): void {
    const [x, y] = (this.bT = bT);
    for (let k = 0; k < this.xT.length; k++) {
      const share = this.shareLeft(k, x, y);
      this.xT[k] = x - share * (x - this.xT[k]);
      this.yT[k] = y - share * (y - this.yT[k]);
    }
  }

  /** r/max(r, |B − p|): how much of its distance from B a hysteron keeps. */
  private shareLeft(k: number, x: number, y: number): number {
    const widthT = this.tables.widthsT[k];
    return widthT / Math.max(widthT, Math.sqrt((x - this.xT[k]) ** 2 + (y - this.yT[k]) ** 2));
  }
}
