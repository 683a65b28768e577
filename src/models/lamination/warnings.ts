import { HIGHEST_SATURATION_T } from '../../constants.js';
import { interpolate } from '../../signal/interpolation.js';
import { noiseOf } from '../../signal/records/noise.js';
import { amplitude, extent } from '../../signal/samples.js';
import { rounded } from '../../text.js';
import { completed } from '../normal-curve.js';
import type { Lamination, Material } from './description.js';
import { type Drive, meanRatePower } from './drive.js';
import { curveLawOf } from './laws/curve-law.js';
import type { Excitation } from './solve.js';
import type { SheetSolution } from './solver/solution.js';

const NOTABLE_TIP = 0.1;
/** Of ⟨Ḃ²⟩. */
const NOTABLE_NOISE = 0.02;
/** Fewer are the corners of a drawn shape, and no recording. */
const RECORDING_SAMPLES = 200;

export function warningsOn(
  solution: SheetSolution,
  lamination: Lamination,
  drive: Excitation,
): string[] {
  return [
    solution.failure,
    onSaturation(solution, lamination.material, drive),
    drive.isCircular ? undefined : onCurve(lamination, amplitude(solution.bT)),
    onNoise(drive),
  ].filter((warning) => warning !== undefined);
}

function onCurve({ material, isCurveAssumed }: Lamination, peakT: number): string | undefined {
  if (isCurveAssumed)
    return "The card's data held no H, so H and the depth profiles rest on an assumed curve.";
  if (material.model !== 'normal-curve' || !material.hysteresisLoss) return undefined;
  const model = curveLawOf(material, material.hysteresisLoss)();
  const { bT, hAPerM } = completed(material);
  const missAt = (b: number): number => model.fieldAt(b) / interpolate(bT, hAPerM, b) - 1;
  if (missAt(peakT) < NOTABLE_TIP) return undefined;
  return `To enclose the hysteresis loss, the static loop peaks more than ${100 * NOTABLE_TIP} % above the curve's H. Where H matters, use a hysteresis model such as play.`;
}

function onSaturation(
  { peaksT, bT }: SheetSolution,
  material: Material,
  { offset = 0 }: Drive,
): string | undefined {
  const { min, max } = extent(bT);
  const highestT = extent(peaksT).max + (offset === 0 ? 0 : Math.abs(min + max) / 2);
  const reached = `The local flux density reaches ${rounded(highestT, 3)} T`;
  if (material.model === 'normal-curve' && highestT > 1.02 * Math.max(...material.bT))
    return `${reached}, past the end of the curve, where the material counts as saturated.`;
  if ('relativePermeability' in material && highestT > HIGHEST_SATURATION_T)
    return `${reached}, where any real sheet is saturated. Use a curve or a hysteresis model.`;
  return undefined;
}

/** The dynamic loss follows dB/dt, in which a little noise on a fast-sampled B is large. */
function onNoise({ imposed, course }: Drive): string | undefined {
  if (imposed !== 'mean-b' || !course) return undefined;
  const { phases, levels } = course;
  const samples = phases.length - 1;
  const isEven = phases.every((phase, i) => Math.abs(phase * samples - i) < 0.6);
  if (samples < RECORDING_SAMPLES || !isEven) return undefined;
  const share = (2 * (noiseOf(levels) * samples) ** 2) / meanRatePower(phases, levels, 2);
  return share > NOTABLE_NOISE
    ? `What looks like noise makes about ${rounded(100 * Math.min(share, 1), 2)} % of the mean square of dB/dt, and raises the dynamic loss. Average or filter the waveform.`
    : undefined;
}
