import { dynamicTermsOf } from '../../../src/models/hysteresis/dynamics.js';
import { Difference } from '../difference.js';
import type { SheetMaterial } from '../materials.js';
import type { BenchSettings } from '../options.js';
import { Warmth } from '../warmth.js';
import { AnisotropicSteel } from './steel.js';

/** A symmetric 2 × 2 matrix. */
interface Tensor {
  xx: number;
  xy: number;
  yy: number;
}

/** What the yokes demand of a step: H + gaps·B + windings·Ḃ = goal. */
export interface Demand {
  gaps: Tensor;
  windings: Tensor;
  goalX: number;
  goalY: number;
}

const MAX_ITERATIONS = 60;
/** Past these, Newton's method is circling a kink, and smaller steps take over. */
const BOLD_ITERATIONS = 4;
const NUDGE_T = 1e-6;
const LEAST_RATE_T_PER_S = 1e-9;
const REMANENCE_DEG = 35;

/** The specimen on two axes, stepped by the second-order backward difference like that on one. */
export class VectorSheet extends Warmth {
  readonly xT = new Difference();
  readonly yT = new Difference();
  hx = 0;
  hy = 0;
  rateX = 0;
  rateY = 0;
  private readonly steel: AnisotropicSteel;
  private readonly termsAt: ReturnType<typeof dynamicTermsOf>;
  /** dH/dB of the static field, kept from step to step while it serves. */
  private readonly slope = { xx: 0, xy: 0, yx: 0, yy: 0 };
  private teslaPerRate = 1;

  constructor(
    material: SheetMaterial,
    settings: BenchSettings['specimen'],
    anisotropyPercent: number,
  ) {
    super(material, settings);
    this.steel = new AnisotropicSteel(material, anisotropyPercent);
    this.termsAt = dynamicTermsOf(material.dynamics);
    // The gaps take most of it away again, but the hysterons remember.
    const angle = (REMANENCE_DEG * Math.PI) / 180;
    this.xT.value = 2 * settings.remanenceT * Math.cos(angle);
    this.yT.value = 2 * settings.remanenceT * Math.sin(angle);
    this.steel.moveTo(this.xT.value, this.yT.value);
  }

  setStep(stepS: number): void {
    this.teslaPerRate = (2 * stepS) / 3;
    for (const flux of [this.xT, this.yT]) flux.rest = flux.value;
    this.rateX = this.rateY = 0;
  }

  solve({ gaps, windings, goalX, goalY }: Demand): void {
    const { teslaPerRate: dt, staticScale, conductivity, slope } = this;
    let { rateX, rateY } = this;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      const x = this.xT.rest + dt * rateX;
      const y = this.yT.rest + dt * rateY;
      const [staticX, staticY] = this.steel.fieldAt(x, y);
      if (iteration > 1) this.findSlope(x, y, staticX, staticY);
      const speed = Math.sqrt(rateX * rateX + rateY * rateY) + LEAST_RATE_T_PER_S;
      const terms = this.termsAt((x * rateX + y * rateY) / speed, conductivity * speed);
      const excess = (terms.excess * this.rootOfConductivity) / Math.sqrt(speed);
      const drag = terms.eddy * conductivity + excess;
      const missX =
        goalX -
        (staticScale * staticX + gaps.xx * x + gaps.xy * y) -
        ((drag + windings.xx) * rateX + windings.xy * rateY);
      const missY =
        goalY -
        (staticScale * staticY + gaps.xy * x + gaps.yy * y) -
        (windings.xy * rateX + (drag + windings.yy) * rateY);

      const isBold = iteration < BOLD_ITERATIONS;
      const easing = isBold ? excess / (2 * speed * speed) : 0;
      const cross = windings.xy + dt * gaps.xy - easing * rateX * rateY;
      const xx = drag + windings.xx + dt * (gaps.xx + slope.xx) - easing * rateX * rateX;
      const yy = drag + windings.yy + dt * (gaps.yy + slope.yy) - easing * rateY * rateY;
      const xy = cross + dt * slope.xy;
      const yx = cross + dt * slope.yx;
      const share = (iteration < 3 * BOLD_ITERATIONS ? 1 : 0.5) / (xx * yy - xy * yx);
      const changeX = share * (yy * missX - xy * missY);
      const changeY = share * (xx * missY - yx * missX);
      rateX += changeX;
      rateY += changeY;
      if (Math.abs(changeX) + Math.abs(changeY) <= 1e-5 * speed + 1e-11 / dt) break;
    }
    this.rateX = rateX;
    this.rateY = rateY;
    const x = this.xT.rest + dt * rateX;
    const y = this.yT.rest + dt * rateY;
    this.hx = goalX - gaps.xx * x - gaps.xy * y - windings.xx * rateX - windings.xy * rateY;
    this.hy = goalY - gaps.xy * x - gaps.yy * y - windings.xy * rateX - windings.yy * rateY;
  }

  /** Make the last solution the present state. Returns the power that went into the sheet, in W/m³. */
  accept(): number {
    const { xT, yT, teslaPerRate } = this;
    xT.accept(xT.rest + teslaPerRate * this.rateX);
    yT.accept(yT.rest + teslaPerRate * this.rateY);
    this.steel.moveTo(xT.value, yT.value);
    const powerWPerM3 = this.hx * this.rateX + this.hy * this.rateY;
    this.heatJPerM3 += powerWPerM3 * 1.5 * teslaPerRate;
    return powerWPerM3;
  }

  private findSlope(x: number, y: number, hx: number, hy: number): void {
    const { steel, slope } = this;
    const perTesla = this.staticScale / NUDGE_T;
    const byX = steel.fieldAt(x + NUDGE_T, y);
    const byY = steel.fieldAt(x, y + NUDGE_T);
    slope.xx = Math.max(0, (byX[0] - hx) * perTesla);
    slope.yx = (byX[1] - hy) * perTesla;
    slope.xy = (byY[0] - hx) * perTesla;
    slope.yy = Math.max(0, (byY[1] - hy) * perTesla);
  }
}
