import { loopEnergyJPerM3 } from '../../analysis/loop.js';
import { InputError } from '../../errors.js';
import type { MaterialData } from '../../material-data.js';
import {
  DYNAMIC_MODELS,
  identify,
  STATIC_MODELS,
} from '../../models/hysteresis/identify/identify.js';
import {
  canSeparate,
  type MeasuredLoop,
  observedLoop,
} from '../../models/hysteresis/identify/observations.js';
import type { HysteresisSection } from '../../models/hysteresis/section.js';
import { SAME_KELVIN } from '../../models/loss/fit/levels.js';
import { amplitude, evenSteps, extent } from '../../signal/samples.js';
import { rounded } from '../../text.js';
import {
  classicalEddyOf,
  curveForLoops,
  lossCyclesOf,
  measuredTipsOf,
} from '../hysteresis-evidence.js';
import type { CardPart } from './part.js';

export interface HysteresisFitOptions {
  saturationT?: number;
}

const MAX_LOOPS = 200;
const LEAST_SAMPLES = 12;
const FEW_SAMPLES = 48;
const POOR = { areaPercent: 10, distancePercent: 20 };

export const hysteresisPart: CardPart<HysteresisFitOptions> = {
  key: 'hysteresis',
  models: { ...STATIC_MODELS, ...DYNAMIC_MODELS },
  fit(card, data, named, { saturationT }) {
    if (named.length === 0) return card;
    const { usable, warnings } = usableLoopsOf(data, named[0]);
    const loops = usable.map(observedLoop);
    const { curve, warnings: curveWarnings } = curveForLoops(card, loops, saturationT);
    // A run's losses are its loops' areas, and add nothing to them.
    const isLossNew =
      !canSeparate(loops) &&
      (card.loss?.points.length ?? 0) > loops.filter((loop) => loop.frequencyHz > 0).length;
    const hysteresis = identify(
      {
        loops,
        losses: isLossNew ? (lossCyclesOf(card) ?? []) : [],
        tips: data.curves.length > 0 ? measuredTipsOf(card) : [],
        curve,
        eddy: classicalEddyOf(card.material),
      },
      named,
    );
    const { min = 0, max = 0 } = card.loss?.range.temperatureC ?? {};
    if (max - min > SAME_KELVIN) {
      warnings.push(
        `The data run from ${rounded(min)} to ${rounded(max)} °C, and a hysteresis model knows no temperature. Fit one card for each.`,
      );
    }
    // This part does use the saturation, with or without a curve.
    const earlier = card.warnings.filter(
      (warning) => !warning.includes('--saturation-t has no effect'),
    );
    return {
      ...card,
      hysteresis,
      warnings: [...earlier, ...warnings, ...curveWarnings, ...misfitOf(hysteresis)],
    };
  },
};

function usableLoopsOf(
  { loops }: MaterialData,
  model: string,
): { usable: MeasuredLoop[]; warnings: string[] } {
  const reasons = loops.map(whyUnusable);
  const warnings = [...new Set(reasons)].flatMap((reason) => {
    const count = reasons.filter((other) => other === reason).length;
    return reason
      ? [`The hysteresis model leaves out ${count} of ${loops.length} loops, which ${reason}.`]
      : [];
  });
  let usable = loops.filter((_, i) => reasons[i] === undefined);
  if (usable.length === 0) {
    throw new InputError(
      [
        `The ${model} model needs measured loops of H and B.`,
        ...warnings,
        'Give a run or a loop file.',
      ].join(' '),
    );
  }
  const coarse = usable.filter(({ bT }) => bT.length < FEW_SAMPLES).length;
  if (coarse > 0) {
    warnings.push(
      `${coarse} of the loops have fewer than ${FEW_SAMPLES} samples. The model matches them at those, and its smooth loop may have another area. Record more points.`,
    );
  }
  if (usable.length > MAX_LOOPS) {
    warnings.push(
      `The hysteresis model takes ${MAX_LOOPS} of ${usable.length} loops, at even steps through the data.`,
    );
    usable = evenSteps(0, usable.length - 1, MAX_LOOPS - 1).map(
      (place) => usable[Math.round(place)],
    );
  }
  return { usable, warnings };
}

function whyUnusable(loop: MeasuredLoop): string | undefined {
  if (loop.bT.length < LEAST_SAMPLES) return `have fewer than ${LEAST_SAMPLES} samples`;
  const leastJPerM3 = 1e-9 * amplitude(loop.hAPerM) * amplitude(loop.bT);
  if (!(loopEnergyJPerM3(loop) > leastJPerM3)) return 'enclose no positive area';
  const [hOffset, bOffset] = [loop.hAPerM, loop.bT].map((values) => {
    const { min, max } = extent(values);
    return Math.abs(max + min) / (max - min);
  });
  return hOffset > 0.15 && bOffset < hOffset / 20
    ? 'have a DC bias in H and none in B, since a winding cannot see it'
    : undefined;
}

function misfitOf({ law, error, distance, tableError }: HysteresisSection): string[] {
  const remedy =
    law.model === 'play'
      ? 'Check that they are of one material and one temperature.'
      : 'The play model usually comes closer.';
  const misses: string[] = [];
  if (error.rmsPercent > POOR.areaPercent || distance.rmsPercent > POOR.distancePercent)
    misses.push(
      `the loops' areas by ${error.rmsPercent.toFixed(1)} % rms, and their field by ${distance.rmsPercent.toFixed(1)} %`,
    );
  if (tableError && tableError.rmsPercent > POOR.areaPercent)
    misses.push(`the loss table by ${tableError.rmsPercent.toFixed(1)} % rms`);
  return misses.map((miss) => `The ${law.model} model misses ${miss}. ${remedy}`);
}
