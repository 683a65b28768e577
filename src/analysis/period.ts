import { formFactorOf, thdPercentOf } from '../signal/distortion.js';
import { harmonicsOf } from '../signal/harmonics.js';
import { meanProduct, rms, withoutMean } from '../signal/samples.js';
import { type Loop, type LoopFigures, loopFigures } from './loop.js';

/** One period along one axis, evenly sampled in time. */
export interface AxisPeriod extends Loop {
  /** The induced voltage over N2·A: dB/dt, or dJ/dt where the air flux is compensated. */
  readonly inducedTPerS: Float64Array;
}

export interface PeriodFigures extends LoopFigures {
  frequencyHz: number;
  lossWPerM3: number;
  lossWPerKg?: number;
  apparentPowerVaPerKg?: number;
  formFactor: number;
  thdPercent: number;
}

/** The figures of one period. Those per kilogram need the density. */
export function periodFigures(
  period: AxisPeriod,
  frequencyHz: number,
  densityKgPerM3: number | undefined,
): PeriodFigures {
  // ⟨H·Ḃ⟩ is exact for every harmonic, where a trapezoid sum loses the high ones of a PWM wave.
  const lossWPerM3 = meanProduct(period.hAPerM, period.inducedTPerS);
  const apparentVaPerM3 = rms(withoutMean(period.hAPerM)) * rms(period.inducedTPerS);
  const perKg = (perM3: number): number | undefined =>
    densityKgPerM3 === undefined ? undefined : perM3 / densityKgPerM3;
  return {
    frequencyHz,
    ...loopFigures(period),
    energyJPerM3: lossWPerM3 / frequencyHz,
    lossWPerM3,
    lossWPerKg: perKg(lossWPerM3),
    apparentPowerVaPerKg: perKg(apparentVaPerM3),
    formFactor: formFactorOf(period.inducedTPerS),
    thdPercent: thdPercentOf(harmonicsOf(period.inducedTPerS)),
  };
}
