import { InputError } from '../../../src/errors.js';
import { type PlayLaw } from '../../../src/models/hysteresis/laws/play.js';
import { playLawOf } from '../../../src/models/hysteresis/laws/stop.js';
import type { Vector } from '../../../src/models/hysteresis/vector/model.js';
import { VectorPlay } from '../../../src/models/hysteresis/vector/vector-play.js';
import { interpolate } from '../../../src/signal/interpolation.js';
import { evenSteps } from '../../../src/signal/samples.js';
import type { SheetMaterial } from '../materials.js';

const KNOTS = 24;
const STEPS_PER_TURN = 256;

/** Circular over alternating hysteresis loss, at a share of saturation, as steels show it. */
function lossRatioAt(share: number): number {
  return 2 * (1 - share ** 4);
}

/**
 * The vector play law of a material, with two changes. The field across B is weighted, which sets
 * the circular loss and leaves the alternating one (Matsuo, IEEE Trans. Magn. 44, 3185, 2008). And
 * y is stretched, as H = S·h(S·B), which makes it the harder direction and creates no energy.
 */
export class AnisotropicSteel {
  private readonly play: VectorPlay;
  private readonly knotsT: number[];
  private readonly acrossShares: number[];
  private readonly stretch: number;

  constructor(material: SheetMaterial, anisotropyPercent: number) {
    const law = lawOf(material);
    this.play = new VectorPlay(law);
    this.stretch = 1 + anisotropyPercent / 100;
    this.knotsT = evenSteps(0, material.saturationT, KNOTS);
    // At the origin B has no direction, so there the field must be left whole.
    this.acrossShares = this.knotsT.map((peakT, knot) => {
      const circular = energyOf(law, peakT, 1);
      const wanted = lossRatioAt(knot / KNOTS) * energyOf(law, peakT, 0);
      return knot === 0 ? 1 : circular > wanted ? wanted / circular : Number(knot < KNOTS);
    });
  }

  fieldAt(xT: number, unstretchedYT: number): Vector {
    const yT = this.stretch * unstretchedYT;
    const [hx, hy] = this.play.fieldAt([xT, yT]);
    const square = xT * xT + yT * yT;
    if (square === 0) return [hx, this.stretch * hy];
    const share = interpolate(this.knotsT, this.acrossShares, Math.sqrt(square));
    const dropped = ((1 - share) * (xT * hy - yT * hx)) / square;
    return [hx + dropped * yT, this.stretch * (hy - dropped * xT)];
  }

  moveTo(xT: number, yT: number): void {
    this.play.moveTo([xT, this.stretch * yT]);
  }
}

function lawOf({ hysteresis, law }: SheetMaterial): PlayLaw {
  if (hysteresis) return playLawOf(hysteresis);
  if (law?.model === 'play') return law;
  throw new InputError(
    'The simulated rotational tester needs a card with a play model. Fit the card with --model play.',
  );
}

/** ∮H·dB of the third turn of an ellipse. */
function energyOf(law: PlayLaw, peakT: number, axisRatio: number): number {
  const play = new VectorPlay(law);
  const stepRad = (2 * Math.PI) / STEPS_PER_TURN;
  let energyJPerM3 = 0;
  for (let step = -2 * STEPS_PER_TURN; step < STEPS_PER_TURN; step++) {
    const [cosT, sinT] = [peakT * Math.cos(step * stepRad), peakT * Math.sin(step * stepRad)];
    const bT: Vector = [cosT, axisRatio * sinT];
    const [hx, hy] = play.fieldAt(bT);
    play.moveTo(bT);
    if (step >= 0) energyJPerM3 += (axisRatio * hy * cosT - hx * sinT) * stepRad;
  }
  return energyJPerM3;
}
