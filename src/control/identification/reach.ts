import { MU0_H_PER_M } from '../../constants.js';
import { clamp, largestMagnitude, mean } from '../../signal/samples.js';
import { tipOf, type Trace } from './trace.js';

/** The higher tip of one loop. */
interface Tip {
  amplitudeT: number;
  fieldAPerM: number;
  slope: number;
  /** Above the loop's mean field, so that neither a bias nor an input's offset is in it. */
  riseAPerM: number;
  /** The other tip rises clearly less. */
  isUneven: boolean;
}

/** One tip is kept for each such share of amplitude. */
const SLOT_WIDTH = 0.003;
/** Tips whose fields are closer than this share give a curvature that is mostly noise. */
const CURVATURE_SPACING = 0.07;
/** Under Frölich's law, H ∝ B/(Bs − B), saturation lies H/slope ahead. Real knees leave these shares of that. */
const KNEE_SHARES = { sharpest: 0.05, gentlest: 0.6 };
/** Below any material's knee, so the flux may grow fast. */
const LOW_FLUX_T = 0.1;
/** The current at which a ramp would end if every guess went against it, over the limit. */
const WORST_CASE = 1.05;

/** The normal magnetisation curve as far as it has been seen, and how fast the flux may grow along it. */
export class Reach {
  /** Rising in both amplitude and field; where two disagree, the newer stays. */
  private tips: Tip[] = [];
  private kneeShare = KNEE_SHARES.gentlest;

  constructor(private readonly limitAPerM: number) {}

  add(trace: Trace): void {
    const [upper, lower] = [tipOf(trace, 1), tipOf(trace, -1)];
    const meanAPerM = mean(trace.hAPerM);
    const rises = [upper.fieldAPerM - meanAPerM, lower.fieldAPerM + meanAPerM];
    const tip: Tip = {
      amplitudeT: trace.amplitudeT,
      fieldAPerM: clamp(
        Math.max(upper.peakAPerM, lower.peakAPerM),
        1e-9,
        largestMagnitude(trace.hAPerM) + 1e-9,
      ),
      slope: Math.max(upper.slope, lower.slope),
      riseAPerM: Math.max(...rises, 0),
      isUneven: Math.min(...rises) < 0.85 * Math.max(...rises),
    };
    const slot = slotOf(tip);
    this.tips = [
      ...this.tips.filter((old) => slotOf(old) < slot && old.fieldAPerM < tip.fieldAPerM),
      tip,
      ...this.tips.filter((old) => slotOf(old) > slot && old.fieldAPerM > tip.fieldAPerM),
    ];
    if (this.tips.at(-1) !== tip) return;
    const share = clamp(
      this.marginBeforeFlatT() / aheadOf(tip) || 1,
      KNEE_SHARES.sharpest,
      KNEE_SHARES.gentlest,
    );
    // DC flux holds one tip in place while the loop grows the other way, which hides a knee that was seen before.
    const remembered = (tip.isUneven ? 1.05 : 2) * this.kneeShare;
    const hasSpike = tip.fieldAPerM - Math.abs(meanAPerM) > 1.5 * tip.riseAPerM;
    this.kneeShare = hasSpike ? KNEE_SHARES.sharpest : Math.min(share, remembered);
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
    return Math.min(...this.tips.map(chordTo));
  }

  /** How much stiffer the softer tip of a loop is than tips below the knee, where the loop's closing sets the slope. */
  stiffeningOf(trace: Trace): number {
    const gentlest = Math.min(...this.tips.map((tip) => Math.max(tip.slope, chordTo(tip))));
    return Math.min(tipOf(trace, 1).slope, tipOf(trace, -1).slope) / gentlest;
  }

  /** The field at the tip. Beyond what is known it goes straight on, which saturation only exceeds. */
  fieldAt(amplitudeT: number): number {
    const above = this.tips.findIndex((tip) => tip.amplitudeT >= amplitudeT);
    const high = this.tips.at(above);
    if (high === undefined) return 0;
    if (above < 0) {
      const before = this.spacedBelow(high);
      return (
        high.fieldAPerM +
        (before ? 1 / permeabilityBetween(before, high) : 0) * (amplitudeT - high.amplitudeT)
      );
    }
    if (above === 0) return amplitudeT * chordTo(high);
    const low = this.tips[above - 1];
    const share = (amplitudeT - low.amplitudeT) / (high.amplitudeT - low.amplitudeT);
    return low.fieldAPerM * (high.fieldAPerM / low.fieldAPerM) ** share;
  }

  /** The field that an amplitude needs, where that is certainly past the limit. Far ahead of the curve, nothing is certain. */
  pastLimitAt(amplitudeT: number): number | undefined {
    const fieldAPerM = this.fieldAt(amplitudeT);
    return fieldAPerM > this.limitAPerM && this.fieldAt(this.knownT) > this.limitAPerM / 2
      ? fieldAPerM
      : undefined;
  }

  /** The slope of the curve where it first reaches a field. */
  slopeAt(fieldAPerM: number): number {
    const tip = this.tips.find((known) => known.fieldAPerM >= fieldAPerM) ?? this.tips.at(-1);
    return tip === undefined ? 0 : Math.max(tip.slope, chordTo(tip));
  }

  /**
   * Half of the way to where the current might reach its limit. A swap of waveforms at the worst
   * phase doubles a step of the flux, and still stays inside.
   */
  safeAfter(amplitudeT: number): number {
    const top = this.tips.at(-1);
    if (top === undefined) return amplitudeT;
    const headroom = 1 - top.fieldAPerM / (WORST_CASE * this.limitAPerM);
    // No material is stiffer than air.
    const certainT = MU0_H_PER_M * headroom * WORST_CASE * this.limitAPerM;
    // While the permeability still rises, a sharp knee is noise in the tips.
    const isBelowKnee = !top.isUneven && chordTo(top) < 1.05 * this.gentlestChord;
    const kneeT = Math.max(
      this.kneeShare * aheadOf(top) * headroom,
      isBelowKnee ? 0.06 * headroom * top.amplitudeT : 0,
    );
    const growthT = top.amplitudeT * (top.amplitudeT < LOW_FLUX_T ? 1 : 0.3);
    const wallT = top.amplitudeT + Math.max(certainT, Math.min(kneeT, growthT));
    return (amplitudeT + wallT) / 2;
  }

  /** Where the falling permeability would reach zero. */
  private marginBeforeFlatT(): number {
    const c = this.tips.at(-1);
    const b = c && this.spacedBelow(c);
    const a = b && this.spacedBelow(b);
    if (!a) return Infinity;
    const [earlier, later] = [permeabilityBetween(a, b), permeabilityBetween(b, c)];
    if (later >= earlier) return Infinity;
    const fromMiddleT = (later * (c.amplitudeT - a.amplitudeT)) / 2 / (earlier - later);
    return Math.max(fromMiddleT - (c.amplitudeT - b.amplitudeT) / 2, fromMiddleT / 3);
  }

  private spacedBelow(tip: Tip): Tip | undefined {
    return this.tips.findLast(
      ({ fieldAPerM }) => fieldAPerM < (1 - CURVATURE_SPACING) * tip.fieldAPerM,
    );
  }
}

function slotOf({ amplitudeT }: Tip): number {
  return Math.floor(Math.log(amplitudeT) / SLOT_WIDTH);
}

function chordTo({ fieldAPerM, amplitudeT }: Tip): number {
  return fieldAPerM / amplitudeT;
}

function permeabilityBetween(low: Tip, high: Tip): number {
  return (high.amplitudeT - low.amplitudeT) / (high.fieldAPerM - low.fieldAPerM);
}

function aheadOf({ riseAPerM, slope }: Tip): number {
  return slope > 0 ? riseAPerM / slope : Infinity;
}
