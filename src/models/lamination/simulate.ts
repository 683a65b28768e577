import { loopFigures } from '../../analysis/loop.js';
import { MU0_H_PER_M } from '../../constants.js';
import { MeasurementError } from '../../errors.js';
import { harmonicsOf, magnitudeOf } from '../../signal/harmonics.js';
import { tabulate } from '../../signal/samples.js';
import { rounded } from '../../text.js';
import { saturationOf } from '../normal-curve.js';
import { linearSkinEnergy, stepLikeEnergy, thinSheetEnergy } from './closed-forms.js';
import type { Lamination, Material } from './description.js';
import { checkDrive, levelsAt, meanRatePower } from './drive.js';
import type { SimulatedPoint } from './result.js';
import { type Excitation, sheetSolver } from './solve.js';
import { meanOverLayers } from './solver/mesh.js';
import type { SolverOptions } from './solver/refine.js';
import type { SheetSolution } from './solver/solution.js';
import { warningsOn } from './warnings.js';

const THD_ORDERS = 50;
const THD_SAMPLES = 2048;

/** The periodic state of a sheet at one operating point. */
export function simulatePoint(
  lamination: Lamination,
  excitation: Excitation,
  options: SolverOptions = {},
): SimulatedPoint {
  checkDrive(excitation);
  const solution = sheetSolver(lamination, options)(excitation);
  const { frequencyHz, imposed, peak, isCircular } = excitation;
  const { energyJPerM3, widthsM, peaksT, failure } = solution;
  const figures = loopFigures(solution);
  if (![energyJPerM3, figures.relativePermeability].every((x) => x > 0 && x < Infinity)) {
    throw new MeasurementError(
      `The sheet has no positive, finite loss at ${rounded(frequencyHz)} Hz and ${rounded(peak)} ${imposed === 'mean-b' ? 'T' : 'A/m'}. Check the units of the sheet and its material.`,
    );
  }
  const density = lamination.sheet.densityKgPerM3;
  const perKg = (value: number): number | undefined => density && value / density;
  const partsOver = (divisor: number): SimulatedPoint['partsWPerM3'] => {
    const meanOf = (part: Float64Array): number =>
      (meanOverLayers(part, widthsM) * frequencyHz) / divisor;
    const { hysteresisJPerM3, eddyJPerM3, excessJPerM3 } = solution;
    return {
      hysteresis: meanOf(hysteresisJPerM3),
      eddy: meanOf(eddyJPerM3),
      excess: meanOf(excessJPerM3),
    };
  };
  const { rateRms, fieldRms, ...distortion } = waveformFigures(solution, excitation);
  const axes = isCircular ? 2 : 1;
  return {
    frequencyHz,
    targetBPeakT: imposed === 'mean-b' ? peak : undefined,
    ...figures,
    ...(isCircular && { coercivityAPerM: undefined, remanenceT: undefined }),
    energyJPerM3,
    lossWPerKg: perKg(energyJPerM3 * frequencyHz),
    lossWPerM3: energyJPerM3 * frequencyHz,
    partsWPerKg: density === undefined ? undefined : partsOver(density),
    partsWPerM3: partsOver(1),
    apparentPowerVaPerKg: perKg(axes * rateRms * fieldRms),
    ...distortion,
    surfaceBPeakT: peaksT[peaksT.length - 1],
    centreBPeakT: peaksT[0],
    closedFormsWPerM3: closedFormsOf(lamination, excitation, figures.bPeakT, rateRms),
    numerics: solution.numerics,
    converged: failure === undefined,
    warnings: warningsOn(solution, lamination, excitation),
    loop: {
      timeS: Array.from(solution.timeS),
      hAPerM: Array.from(solution.hAPerM),
      bT: Array.from(solution.bT),
    },
    profile: profileOf(solution, frequencyHz),
  };
}

function waveformFigures(
  { timeS, bT, hAPerM }: SheetSolution,
  { frequencyHz, imposed, course }: Excitation,
): { rateRms: number; fieldRms: number; formFactor: number; thdPercent: number } {
  const time = Float64Array.from([...timeS, timeS[0] + 1 / frequencyHz], (t) => t - timeS[0]);
  const flux = Float64Array.from([...bT, bT[0]]);
  const rateRms = Math.sqrt(meanRatePower(time, flux, 2));
  const fieldSquare = hAPerM.reduce(
    (sum, h, i) => sum + ((h * h + hAPerM[(i + 1) % bT.length] ** 2) / 2) * (time[i + 1] - time[i]),
    0,
  );
  const phases = time.map((t, i) => (i < bT.length ? t * frequencyHz : 1));
  const even = tabulate(THD_SAMPLES, (i) => i / THD_SAMPLES);
  const harmonics = harmonicsOf(
    levelsAt(imposed === 'mean-b' ? course : { phases, levels: flux }, even),
  );
  const rates = tabulate(THD_ORDERS - 1, (i) => (i + 2) * magnitudeOf(harmonics, i + 2));
  return {
    rateRms,
    fieldRms: Math.sqrt(fieldSquare * frequencyHz),
    formFactor: rateRms / meanRatePower(time, flux, 1),
    thdPercent: Number(((100 * Math.hypot(...rates)) / magnitudeOf(harmonics, 1)).toFixed(6)),
  };
}

function saturationTOf(material: Material): number | undefined {
  if (material.model === 'normal-curve') return saturationOf(material);
  return material.model === 'jiles-atherton' ? MU0_H_PER_M * material.msAPerM : undefined;
}

function closedFormsOf(
  { sheet, material }: Lamination,
  { frequencyHz, imposed, course, isCircular }: Excitation,
  bPeakT: number,
  rateRms: number,
): SimulatedPoint['closedFormsWPerM3'] {
  const perEnergy = (isCircular ? 2 : 1) * frequencyHz;
  if (course || imposed !== 'mean-b') {
    const likeSineT = (Math.SQRT2 * rateRms) / (2 * Math.PI * frequencyHz);
    return { thinSheet: perEnergy * thinSheetEnergy(sheet, { frequencyHz, bPeakT: likeSineT }) };
  }
  const at = { frequencyHz, bPeakT };
  const saturationT = saturationTOf(material) ?? 0;
  return {
    thinSheet: perEnergy * thinSheetEnergy(sheet, at),
    linearSkin:
      material.model === 'linear'
        ? perEnergy * linearSkinEnergy(sheet, at, material.relativePermeability)
        : undefined,
    stepLike:
      bPeakT <= saturationT && !isCircular
        ? perEnergy * stepLikeEnergy(sheet, at, saturationT)
        : undefined,
  };
}

function profileOf(solution: SheetSolution, frequencyHz: number): SimulatedPoint['profile'] {
  const inward = (values: Float64Array, factor: number): number[] =>
    Array.from(values, (value) => value * factor).reverse();
  const widthMm = inward(solution.widthsM, 1000);
  let reachedMm = 0;
  return {
    depthMm: widthMm.map((width) => (reachedMm += width) - width / 2),
    widthMm,
    bPeakT: inward(solution.peaksT, 1),
    hysteresisWPerM3: inward(solution.hysteresisJPerM3, frequencyHz),
    eddyWPerM3: inward(solution.eddyJPerM3, frequencyHz),
    excessWPerM3: inward(solution.excessJPerM3, frequencyHz),
  };
}
