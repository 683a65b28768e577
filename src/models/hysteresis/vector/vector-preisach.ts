import { MU0_H_PER_M } from '../../../constants.js';
import { clamp } from '../../../signal/samples.js';
import { EverettTable } from '../laws/everett.js';
import { everettOf, type PreisachLaw, PreisachModel } from '../laws/preisach.js';
import { oncePerLaw } from '../tables.js';
import { invert, type Vector, type VectorModel } from './model.js';

const DIRECTIONS = 48;
const QUADRATURE_STEPS = 48;
const STRETCH = 0.02;
/** The lag of B behind H fades as 1 − (J/Js) to this power, which puts the peak of the circular loss near 0.75·Js. */
const FADING_EXPONENT = 8;

const AXES = Array.from({ length: DIRECTIONS }, (_, i): Vector => {
  const angle = (Math.PI * (i + 0.5)) / DIRECTIONS;
  return [Math.cos(angle), Math.sin(angle)];
});

/**
 * The Everett function P of each direction, such that the sum over directions is the scalar law:
 * E(α, β) = (2/π)·∫ cos φ·P(α·cos φ, β·cos φ) dφ. That is Abel's equation, solved by
 * P = I + (t·dI/dt)/2 at t = 1, with I(t) = ∫ sin²θ·E(tα·sin θ, tβ·sin θ) dθ over a quarter turn.
 */
const directionalOf = oncePerLaw((law: PreisachLaw) => {
  const scalar = everettOf(law);
  const half = law.levelsAPerM.length - 1;
  return new EverettTable(law.levelsAPerM, (alpha, beta) => {
    const [inner, outer] = [1 - STRETCH, 1 + STRETCH].map((t) => {
      let sum = 0;
      for (let step = 0; step < QUADRATURE_STEPS; step++) {
        const sine = Math.sin((Math.PI * (step + 0.5)) / (2 * QUADRATURE_STEPS));
        sum +=
          sine ** 2 *
          scalar.at(t * sine * scalar.levels[half + alpha], t * sine * scalar.levels[half + beta]);
      }
      return (sum * Math.PI) / (2 * QUADRATURE_STEPS);
    });
    return (inner + outer) / 2 + (outer - inner) / (4 * STRETCH);
  });
});

/**
 * Scalar models, each driven by H along its own direction (Mayergoyz, J. Appl. Phys. 63, 2995, 1988).
 * Their sum keeps its loss under circular flux at saturation, so the part of B across H is faded out.
 */
export class VectorPreisach implements VectorModel {
  private hAPerM: Vector = [0, 0];
  private trial: { hAPerM: Vector; bT: Vector } = { hAPerM: [0, 0], bT: [0, 0] };
  private readonly scalars: PreisachModel[];

  constructor(private readonly law: PreisachLaw) {
    this.scalars = AXES.map(() => new PreisachModel(directionalOf(law)));
  }

  fluxDensityAt(hAPerM: Vector): Vector {
    let [x, y] = [0, 0];
    for (let i = 0; i < DIRECTIONS; i++) {
      const axis = AXES[i];
      const bT = this.scalars[i].fluxDensityAt(axis[0] * hAPerM[0] + axis[1] * hAPerM[1]);
      x += axis[0] * bT;
      y += axis[1] * bT;
    }
    const [hx, hy] = hAPerM;
    const sizeAPerM = Math.hypot(hx, hy);
    const lost =
      sizeAPerM > 0 ? (this.fadedShareAt(sizeAPerM) * (y * hx - x * hy)) / sizeAPerM ** 2 : 0;
    [x, y] = [x + lost * hy, y - lost * hx];
    this.trial = { hAPerM, bT: [(2 * x) / DIRECTIONS, (2 * y) / DIRECTIONS] };
    return this.trial.bT;
  }

  fieldAt(bT: Vector): Vector {
    const hAPerM = invert((h) => this.fluxDensityAt(h), bT, this.hAPerM, this.law.levelsAPerM[1]);
    this.trial = { hAPerM, bT };
    return hAPerM;
  }

  moveTo(bT: Vector): void {
    const isTried = bT[0] === this.trial.bT[0] && bT[1] === this.trial.bT[1];
    const [x, y] = (this.hAPerM = isTried ? this.trial.hAPerM : this.fieldAt(bT));
    this.scalars.forEach((scalar, i) =>
      scalar.moveTo(scalar.fluxDensityAt(AXES[i][0] * x + AXES[i][1] * y)),
    );
  }

  private fadedShareAt(sizeAPerM: number): number {
    const scalar = everettOf(this.law);
    const polarisationAt = (h: number): number => scalar.at(h, -h) - MU0_H_PER_M * h;
    const share =
      polarisationAt(Math.min(sizeAPerM, scalar.topAPerM)) / polarisationAt(scalar.topAPerM);
    return clamp(share, 0, 1) ** FADING_EXPONENT;
  }
}
