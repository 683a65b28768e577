import { MU0_H_PER_M } from '../../constants.js';
import { clamp, largestMagnitude, mean } from '../../signal/samples.js';
import { tipOf, type Trace } from './trace.js';

interface Tip {
  amplitudeT: number;
  fieldAPerM: number;
  slope: number;
  /** Above the loop's mean field, so that neither a bias nor an input's offset is in it. */
  riseAPerM: number;
}

/** One tip is kept for each such share of amplitude. */
const SLOT_WIDTH = 0.01;
/** Tips closer than this share give a curvature that is mostly noise. */
const CURVATURE_SPACING = 0.02;
/** Below any material's knee, so the flux may grow fast. */
const LOW_FLUX_T = 0.1;

/** The normal magnetisation curve as far as it has been seen, and how fast the flux may grow along it. */
export class Reach {
  /** Rising in both amplitude and field; where two disagree, the newer stays. */
  private tips: Tip[] = [];

  constructor(private readonly limitAPerM: number) {}

  add(trace: Trace): void {
    const [upper, lower] = [tipOf(trace, 1), tipOf(trace, -1)];
    const meanAPerM = mean(trace.hAPerM);
    const tip = {
      amplitudeT: trace.amplitudeT,
      fieldAPerM: clamp(
        Math.max(upper.fieldAPerM, lower.fieldAPerM),
        1e-9,
        largestMagnitude(trace.hAPerM) + 1e-9,
      ),
      slope: Math.max(upper.slope, lower.slope),
      riseAPerM: Math.max(upper.fieldAPerM - meanAPerM, lower.fieldAPerM + meanAPerM, 0),
    };
    const slot = slotOf(tip);
    this.tips = [
      ...this.tips.filter((old) => slotOf(old) < slot && old.fieldAPerM < tip.fieldAPerM),
      tip,
      ...this.tips.filter((old) => slotOf(old) > slot && old.fieldAPerM > tip.fieldAPerM),
    ];
  }

  /** Remanence moves the knee, so the curve holds only while the specimen stays centred. */
  forgetAbove(amplitudeT: number): void {
    this.tips = this.tips.filter((tip, i) => i === 0 || tip.amplitudeT <= amplitudeT);
  }

  /** The highest amplitude that has been played. */
  get knownT(): number {
    return this.tips.at(-1)?.amplitudeT ?? 0;
  }

  /** The inverse of the largest permeability, in A/m per T. */
  get gentlestChord(): number {
    return Math.min(...this.tips.map((tip) => tip.fieldAPerM / tip.amplitudeT));
  }

  /** The field at the tip. Beyond what is known it goes straight on, which saturation only exceeds. */
  fieldAt(amplitudeT: number): number {
    const above = this.tips.findIndex((tip) => tip.amplitudeT >= amplitudeT);
    const high = this.tips.at(above);
    if (high === undefined) return 0;
    if (above < 0)
      return high.fieldAPerM + Math.max(high.slope, 0) * (amplitudeT - high.amplitudeT);
    if (above === 0) return (high.fieldAPerM * amplitudeT) / high.amplitudeT;
    const low = this.tips[above - 1];
    const share = (amplitudeT - low.amplitudeT) / (high.amplitudeT - low.amplitudeT);
    return low.fieldAPerM * (high.fieldAPerM / low.fieldAPerM) ** share;
  }

  /** The slope of the curve where it first reaches a field. */
  slopeAt(fieldAPerM: number): number {
    const tip = this.tips.find((known) => known.fieldAPerM >= fieldAPerM) ?? this.tips.at(-1);
    return tip === undefined ? 0 : Math.max(tip.slope, tip.fieldAPerM / tip.amplitudeT);
  }

  /**
   * Half of the way to where the current might reach its limit. A swap of waveforms at the worst
   * phase doubles a step of the flux, and still stays inside.
   */
  safeAfter(amplitudeT: number): number {
    const top = this.tips.at(-1);
    if (top === undefined) return amplitudeT;
    const headroomAPerM = 1.05 * this.limitAPerM - top.fieldAPerM;
    // No material is stiffer than air.
    const certainT = MU0_H_PER_M * headroomAPerM;
    // Under Frölich's law, H ∝ B/(Bs − B), saturation lies H/slope ahead. Many knees are sharper than that.
    const aheadT =
      top.slope > 0
        ? (top.riseAPerM / top.slope) * (headroomAPerM / (1.05 * this.limitAPerM))
        : Infinity;
    const kneeT = Math.min(0.6 * aheadT, Math.max(this.marginBeforeFlatT(), 0.1 * aheadT));
    const growthT = top.amplitudeT * (top.amplitudeT < LOW_FLUX_T ? 1 : 0.3);
    const wallT = top.amplitudeT + Math.max(certainT, Math.min(kneeT, growthT));
    return (amplitudeT + wallT) / 2;
  }

  /** Where the falling permeability would reach zero. It catches knees sharper than Frölich's. */
  private marginBeforeFlatT(): number {
    const below = (tip: Tip | undefined): Tip | undefined =>
      tip &&
      this.tips.findLast(({ amplitudeT }) => amplitudeT < (1 - CURVATURE_SPACING) * tip.amplitudeT);
    const c = this.tips.at(-1);
    const b = below(c);
    const a = below(b);
    if (!a || !b || !c) return Infinity;
    const earlier = (b.amplitudeT - a.amplitudeT) / (b.fieldAPerM - a.fieldAPerM);
    const later = (c.amplitudeT - b.amplitudeT) / (c.fieldAPerM - b.fieldAPerM);
    if (later >= earlier) return Infinity;
    const fromMiddleT = (later * (c.amplitudeT - a.amplitudeT)) / 2 / (earlier - later);
    return Math.max(fromMiddleT - (c.amplitudeT - b.amplitudeT) / 2, fromMiddleT / 3);
  }
}

function slotOf({ amplitudeT }: Tip): number {
  return Math.floor(Math.log(amplitudeT) / SLOT_WIDTH);
}
