import { MU0_H_PER_M } from '../../../constants.js';
import { InputError, MeasurementError } from '../../../errors.js';
import type { MaterialData, MaterialProperties } from '../../../material-data.js';
import { added, extent, rms } from '../../../signal/samples.js';
import { rounded } from '../../../text.js';
import type { StaticLaw } from '../../hysteresis/laws/index.js';
import { levelsOf } from '../../loss/fit/levels.js';
import { describePoint, fitErrorOf, rangeOf } from '../../loss/points.js';
import { type NormalCurve, saturationOf } from '../../normal-curve.js';
import type { Lamination, Material } from '../description.js';
import type { LaminationSection } from '../section.js';
import { COMPLEX_MODEL, LAMINATION_MODELS } from './models.js';
import { complexPlan, fixed, hysteresisLossPlan, type Plan } from './plans.js';
import { type FitData, fitDataOf } from './samples.js';
import { Search } from './search.js';

interface LaminationFitInput extends MaterialProperties {
  /** One of `LAMINATION_MODELS`. The best local law unless given. */
  model?: string;
  /** A static law that is known already. Else the loops' areas are fitted, around the curve. */
  staticLaw?: StaticLaw;
  curve?: NormalCurve;
  crossSectionMm2?: number;
  /** The largest peak that counts for a complex permeability. The least in the data unless given. */
  smallLoopT?: number;
  signal?: AbortSignal;
}

const EPSTEIN_STRIP_MM = 30;
const STEEL_S_PER_M = 2e6;
const ROUNDS = { least: 3, most: 8 };
/** A round that leaves this share of the error is the last. */
const STALLED = 0.9;
/** Past this peak a steel's loop is no ellipse. */
const SMALL_LOOP_T = 0.3;

/** Like a non-oriented steel's. It only sets how deep the flux reaches, where the data hold no H. */
function assumedCurve(): NormalCurve {
  const hAPerM = [0, 30, 50, 80, 120, 200, 500, 1500, 4000, 12_000, 60_000];
  const jT = [0, 0.15, 0.45, 0.8, 1.05, 1.22, 1.38, 1.5, 1.6, 1.8, 2];
  return { hAPerM, bT: jT.map((j, i) => j + MU0_H_PER_M * hAPerM[i]) };
}

export async function fitLamination(
  measured: MaterialData,
  input: LaminationFitInput,
): Promise<LaminationSection> {
  const { model, thicknessM, signal } = input;
  if (thicknessM === undefined)
    throw new InputError(
      'A lamination model needs the thickness of one sheet. Pass --thickness-mm.',
    );
  const leastT = extent(measured.losses.map(({ bPeakT }) => bPeakT)).min;
  const largestT = model === COMPLEX_MODEL ? (input.smallLoopT ?? 1.02 * leastT) : undefined;
  const data = fitDataOf(measured, input.densityKgPerM3, largestT);
  const names = model ? [model] : Object.keys(LAMINATION_MODELS).filter((n) => n !== COMPLEX_MODEL);
  const searches = names.map((name) => ({ name, search: searchOf(name, data, thicknessM, input) }));
  const possible = searches.filter(
    ({ search }) => search.plan.unknowns.length <= evidenceOf(data, input),
  );
  if (possible.length === 0) {
    throw new InputError(
      `${model ?? 'A lamination model'} has ${searches[0].search.plan.unknowns.length} unknowns here, and the data have ${data.samples.length} points. Measure more frequencies and flux densities.`,
    );
  }
  const advance = async (search: Search): Promise<void> => {
    await new Promise((resolve) => setTimeout(resolve));
    signal?.throwIfAborted();
    search.round();
  };
  for (const { search } of possible) await advance(search);
  const [best] = possible.sort((a, b) => a.search.score - b.search.score);
  for (let round = 2; round <= ROUNDS.most; round++) {
    const before = rms(best.search.errors);
    await advance(best.search);
    if (round >= ROUNDS.least && rms(best.search.errors) > STALLED * before) break;
  }
  const ranking = possible.map(({ name, search }) => ({
    model: name,
    rmsPercent: 100 * rms(search.errors),
  }));
  return {
    ...sectionOf(best.name, best.search, data, input),
    ranking: model ? undefined : ranking,
  };
}

/** A loop whose shape is fitted tells two things at least: its area and its tilt. */
function evidenceOf({ samples, slowLoops }: FitData, input: LaminationFitInput): number {
  const loops = samples.filter(({ fieldsAPerM }) => fieldsAPerM).length;
  return samples.length + (isShapeFitted(input) ? loops : slowLoops.length);
}

function isShapeFitted({ model, staticLaw }: LaminationFitInput): boolean {
  return model === COMPLEX_MODEL || staticLaw !== undefined;
}

function searchOf(
  name: string,
  data: FitData,
  thicknessM: number,
  input: LaminationFitInput,
): Search {
  const { densityKgPerM3, conductivitySPerM = STEEL_S_PER_M } = input;
  const curve = input.curve ?? assumedCurve();
  const thicknessMm = Number((thicknessM * 1000).toPrecision(12));
  const material = materialPlan(name, curve, data, input);
  const dynamics = LAMINATION_MODELS[name].dynamics({
    ...data,
    conductivitySPerM,
    crossSectionMm2: input.crossSectionMm2 ?? EPSTEIN_STRIP_MM * thicknessMm,
    saturationT: saturationOf(curve),
  });
  // Any conductivity in this range is a steel's, an iron's or a ribbon's.
  const conductivity = { start: 0, min: Math.log(0.3), max: Math.log(5), spread: 0.4 };
  const [first, second] = [material.unknowns.length, dynamics.unknowns.length];
  const plan: Plan<Lamination> = {
    unknowns: [
      ...material.unknowns,
      ...dynamics.unknowns,
      ...(input.conductivitySPerM === undefined ? [conductivity] : []),
    ],
    make: (values) => ({
      sheet: {
        thicknessMm,
        conductivitySPerM: conductivitySPerM * Math.exp(values.at(first + second) ?? 0),
        densityKgPerM3,
      },
      material: material.make(values.slice(0, first)),
      dynamics: dynamics.make(values.slice(first, first + second)),
    }),
  };
  return new Search(plan, data, isShapeFitted(input));
}

function materialPlan(
  name: string,
  curve: NormalCurve,
  data: FitData,
  { staticLaw, conductivitySPerM, curve: measuredCurve }: LaminationFitInput,
): Plan<Material> {
  const points = data.samples.map(({ point }) => point);
  const frequencies = levelsOf(points, 'frequencyHz').length;
  if (conductivitySPerM === undefined && frequencies < 4) {
    throw new InputError(
      'Fewer than four frequencies cannot tell the conductivity. Pass --conductivity-s-per-m or --resistivity-ohm-m.',
    );
  }
  if (name === COMPLEX_MODEL) {
    if (measuredCurve || data.samples.some(({ fieldsAPerM }) => fieldsAPerM))
      return complexPlan(curve, data);
    throw new InputError(
      'Losses alone give no permeability. Add loops, a magnetisation curve, or a column of peak H.',
    );
  }
  if (staticLaw) return fixed(staticLaw);
  if (frequencies < 2 && data.slowLoops.length === 0) {
    throw new InputError(
      'One frequency cannot tell the static loss from the dynamic. Add another frequency, or quasi-static loops.',
    );
  }
  return hysteresisLossPlan(curve, data);
}

function sectionOf(
  model: string,
  search: Search,
  { samples, digitWPerM3, limits }: FitData,
  input: LaminationFitInput,
): LaminationSection {
  const { lamination, outcomes, errors } = search;
  if (!errors.every(Number.isFinite))
    throw new MeasurementError(`${model} cannot be fitted to these data. Check their units.`);
  const { sheet, material, dynamics } = lamination;
  const points = samples.map(({ point, energyJPerM3, fieldsAPerM }, i) => {
    const modelAPerM = outcomes[i].fieldsAPerM;
    return {
      ...point,
      lossWPerM3: energyJPerM3 * point.frequencyHz,
      modelWPerM3: outcomes[i].energyJPerM3 * point.frequencyHz,
      loopDistancePercent:
        fieldsAPerM &&
        modelAPerM &&
        (100 * rms(added(modelAPerM, fieldsAPerM, -1))) / rms(fieldsAPerM),
    };
  });
  const range = rangeOf(points);
  const isCurveAssumed = material.model === 'normal-curve' && !input.curve;
  const unsettled = points.filter((_, i) => outcomes[i].failure);
  const frequencies = levelsOf(points, 'frequencyHz').length;
  const found: [boolean, string][] = [
    [
      isCurveAssumed,
      "The data hold no H, so a usual steel's curve sets the skin depth. Add a curve or loops.",
    ],
    [
      input.conductivitySPerM === undefined,
      `The conductivity was not given, and ${rounded(sheet.conductivitySPerM, 3)} S/m is fitted: it trades against the excess loss. Pass --conductivity-s-per-m.`,
    ],
    [
      frequencies < 3 && (dynamics.model === 'viscous' || dynamics.model === 'fractional'),
      'Fewer than three frequencies hardly fix the exponent of the law.',
    ],
    [
      material.model === 'complex' && range.bPeakT.max > SMALL_LOOP_T,
      `Above ${SMALL_LOOP_T} T a loop is seldom the ellipse that a complex permeability draws.`,
    ],
    [
      unsettled.length > 0,
      `The solver did not converge at ${unsettled.slice(0, 3).map(describePoint).join('; ')}${unsettled.length > 3 ? ' and more' : ''}.`,
    ],
  ];
  return {
    model,
    equation: `∂²h/∂x² = σ·∂b/∂t, ${LAMINATION_MODELS[model].equation}`,
    sheet,
    material:
      material.model === 'normal-curve' || material.model === 'complex'
        ? material
        : { model: 'hysteresis' },
    isCurveAssumed,
    dynamics,
    range,
    error: fitErrorOf(errors),
    errorAsPrinted:
      digitWPerM3 === undefined
        ? undefined
        : fitErrorOf(
            points.map(
              (p) => (Math.round(p.modelWPerM3 / digitWPerM3) * digitWPerM3) / p.lossWPerM3 - 1,
            ),
          ),
    limits: [...limits, ...found.flatMap(([holds, sentence]) => (holds ? [sentence] : []))],
    points,
  };
}
