import { fitsThickness, gradeVerdictOf, limitOf } from '../../src/analysis/conformity/grade.js';
import { conformityTo, isRoomTemperature } from '../../src/analysis/conformity/methods.js';
import { budgetOf, type Source } from '../../src/analysis/uncertainty/budget.js';
import { scatterOf } from '../../src/analysis/uncertainty/uncertain.js';
import { SINE_FORM_FACTOR } from '../../src/constants.js';
import { toleranceFor } from '../../src/control/target.js';
import { mean } from '../../src/signal/samples.js';
import { counted, listOf, rounded } from '../../src/text.js';
import { diagnosis } from '../engine/diagnoses.js';
import type { PlannedPoint } from '../plan/points.js';
import type { Corrected, PointResult } from '../run-folder/point-result.js';
import type { Test } from '../test-file/schema.js';
import type { Evidence } from './evidence.js';
import { controlledPeakOf, groupsOf, type Slopes, slopesAmong } from './slopes.js';

interface AtTarget extends Evidence, Slopes {
  /** What the loss is multiplied by to bring it to a true sine, and to the set peak. */
  toSine: number;
  toPeak: number;
  missPercent: number;
  /** The peak was held, so the loss is quoted for the target, and what is left of the miss is an error. */
  isOnTarget: boolean;
}

/** Past this miss of the peak, the loss at the target would be a guess, and is not given. */
const MOST_CORRECTED_PERCENT = 2;
/** The slopes behind the last two corrections may be wrong by this share, as a standard uncertainty. */
const SLOPE_DOUBT = 0.2;
const MOST_NAMED_SOURCES = 6;

/** What a verdict needs to know of the run as a whole. */
export interface RunFacts {
  isDemagnetised: boolean;
  isAirFluxCompensated: boolean;
}

/** Give each point what depends on the others: its loss at the target, its budget, and its verdicts. In the order of `all`. */
export function assess(test: Test, all: readonly Evidence[], facts: RunFacts): PointResult[] {
  const slopesOf = slopesAmong(all);
  const measured = all
    .filter(({ result }) => !result.skipped)
    .map((evidence) => atTarget(test, evidence, slopesOf(evidence)));
  const results = new Map<PlannedPoint, PointResult>();
  for (const group of groupsOf(measured)) {
    const repeats = group.filter(
      ({ result, missPercent }) => result.converged && missPercent <= MOST_CORRECTED_PERCENT,
    );
    for (const one of group) {
      const result = withUncertainty(
        one,
        repeats.length > 1 && repeats.includes(one) ? repeats : undefined,
      );
      results.set(one.point, withVerdicts(test, withTargetCheck(one, result), one, facts));
    }
  }
  return all.map(({ point, result }) => results.get(point) ?? result);
}

/** One sentence on the limits that no one stated, if a budget holds any. */
export function noteOnTypicalValues(points: readonly PointResult[]): string | undefined {
  const largestFirst = points
    .flatMap(({ budget }) => budget?.terms.filter(({ basis }) => basis === 'typical') ?? [])
    .sort((a, b) => b.lossPercent - a.lossPercent);
  const sources = [...new Set(largestFirst.map(({ source }) => source))];
  if (sources.length === 0) return undefined;
  const rest = sources.splice(MOST_NAMED_SOURCES);
  if (rest.length > 0) sources.push(counted(rest.length, 'smaller source'));
  return `The uncertainty rests on typical limits for ${listOf(sources, 'and')}. Calibrate, or state yours under rig.accuracy and specimen.accuracy.`;
}

function isSinusoidalFlux({ target }: PlannedPoint): boolean {
  return target.shape.shape === 'sine' && target.quantity !== 'H';
}

/** The form-factor correction is P/(h + e·(F/1.111)²), with h and e the hysteresis and eddy shares. */
function atTarget({ protocol }: Test, evidence: Evidence, slopes: Slopes): AtTarget {
  const { point, result } = evidence;
  const excess = isSinusoidalFlux(point)
    ? ((result.formFactor ?? SINE_FORM_FACTOR) / SINE_FORM_FACTOR) ** 2 - 1
    : 0;
  const missPercent = 100 * Math.abs(controlledPeakOf(evidence) / point.target.peak - 1);
  const { peakPercent = MOST_CORRECTED_PERCENT } = toleranceFor(point.target, protocol.tolerance);
  return {
    missPercent,
    isOnTarget: missPercent <= 1.5 * peakPercent,
    ...evidence,
    ...slopes,
    toSine: 1 / (1 + slopes.eddyShare * excess),
    toPeak: (point.target.peak / controlledPeakOf(evidence)) ** slopes.peakExponent,
  };
}

function withUncertainty(one: AtTarget, repeats: readonly AtTarget[] | undefined): PointResult {
  const { point, result, toSine, toPeak, peakExponent } = one;
  const { lossWPerKg, lossWPerM3 = NaN, bPeakT = NaN, jPeakT = NaN, hPeakAPerM = NaN } = result;
  const controlled = point.target.quantity === 'H' ? 'field' : 'flux';
  const perKg = (factor: number): number | undefined => lossWPerKg && lossWPerKg * factor;
  const losses = repeats?.map(
    (other) => (other.result.lossWPerM3 ?? NaN) * other.toSine * other.toPeak,
  );
  const ofRepeats = (count: number): Source[] =>
    losses
      ? [
          {
            name: 'scatter between repeats',
            basis: 'measured',
            degreesOfFreedom: losses.length - 1,
            loss: scatterOf(losses) / mean(losses) / Math.sqrt(count),
          },
        ]
      : [];
  // The loss is given as measured, so what separates it from the loss at the target counts as an error.
  const misses: Source[] = [
    { name: 'miss of the set peak', basis: 'measured', loss: one.isOnTarget ? toPeak - 1 : 0 },
    { name: 'form factor', basis: 'measured', loss: toSine - 1 },
  ];
  const budget = budgetOf([...one.sources, ...misses, ...ofRepeats(1)], controlled, peakExponent);
  const lossShare = budget.loss.expandedPercent / 100;
  const step = (correction: Corrected['correction'], factor: number): Corrected => ({
    correction,
    lossWPerKg: perKg(factor),
    lossWPerM3: lossWPerM3 * factor,
    bPeakT,
    jPeakT,
    hPeakAPerM,
  });
  const isCorrected = one.missPercent <= MOST_CORRECTED_PERCENT;
  const ofSlopes: Source = {
    name: 'correction to the target',
    basis: 'typical',
    loss: SLOPE_DOUBT * (toSine * toPeak - 1),
  };
  const peakKey = ({ B: 'bPeakT', J: 'jPeakT', H: 'hPeakAPerM' } as const)[point.target.quantity];
  return {
    ...result,
    lossUncertaintyWPerKg: lossWPerKg && Math.abs(lossWPerKg) * lossShare,
    lossUncertaintyWPerM3: lossWPerKg === undefined ? Math.abs(lossWPerM3) * lossShare : undefined,
    bPeakUncertaintyT: (bPeakT * budget.b.expandedPercent) / 100,
    hPeakUncertaintyAPerM: (hPeakAPerM * budget.h.expandedPercent) / 100,
    lossAtTargetWPerKg: isCorrected ? perKg(toSine * toPeak) : undefined,
    lossAtTargetWPerM3: isCorrected ? lossWPerM3 * toSine * toPeak : undefined,
    repeats: losses && {
      count: losses.length,
      meanLossWPerKg: perKg(mean(losses) / lossWPerM3),
      meanLossWPerM3: mean(losses),
      uncertaintyPercent: budgetOf(
        [...one.sources, ofSlopes, ...ofRepeats(losses.length)],
        controlled,
        peakExponent,
      ).loss.expandedPercent,
    },
    corrections: [
      ...(result.corrections ?? []),
      ...(isSinusoidalFlux(point) ? [step('form-factor', toSine)] : []),
      ...(isCorrected ? [{ ...step('peak', toSine * toPeak), [peakKey]: point.target.peak }] : []),
    ],
    budget,
  };
}

/** A calibration that came after the run can show that control held the wrong peak. */
function withTargetCheck({ isOnTarget, missPercent }: AtTarget, result: PointResult): PointResult {
  if (!result.converged || isOnTarget) return result;
  const { code, message } = diagnosis(
    'off-target',
    `once corrected, the peak lies ${rounded(missPercent, 2)} % from the one that was set. The loss is that at the measured peak.`,
  );
  return {
    ...result,
    diagnoses: [...result.diagnoses, code],
    warnings: [...result.warnings, message],
  };
}

function withVerdicts(
  { rig, specimen, protocol }: Test,
  result: PointResult,
  { point, toSine, peakExponent }: AtTarget,
  facts: RunFacts,
): PointResult {
  const { method, grade, ambientC } = protocol.conformity ?? {};
  const {
    frequencyHz,
    jPeakT = NaN,
    hPeakAPerM = NaN,
    formFactor = NaN,
    lossWPerKg,
    lossUncertaintyWPerKg,
  } = result;
  const isStandardFlux = isSinusoidalFlux(point) && point.target.biasAPerM === 0;
  const temperatureC = result.temperatureC ?? ambientC;
  const isGraded =
    grade !== undefined &&
    fitsThickness(limitOf(grade), specimen.thicknessMm) &&
    (temperatureC === undefined || isRoomTemperature(temperatureC)) &&
    lossWPerKg !== undefined &&
    isStandardFlux &&
    result.converged;
  return {
    ...result,
    conformity:
      method &&
      conformityTo(method, {
        ...facts,
        specimen,
        frequencyHz,
        jPeakT,
        hPeakAPerM,
        formFactor,
        temperatureC,
        isSinusoidalFlux: isStandardFlux,
        isFieldFromCoil: 'hCoil' in rig.channels,
        steelGrade: typeof grade === 'string' ? grade : undefined,
      }),
    grade: isGraded
      ? gradeVerdictOf(
          limitOf(grade),
          { frequencyHz, jPeakT, lossWPerKg: lossWPerKg * toSine, lossUncertaintyWPerKg },
          peakExponent,
        )
      : undefined,
  };
}
