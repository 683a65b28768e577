import { CalibrationInForce } from '../../calibration/in-force.js';
import type { Calibration } from '../../calibration/record.js';
import { Response } from '../../calibration/response.js';
import type { WoundChannels } from '../../drivers/channels.js';
import { sensorsOf, woundChannelsOf } from '../../drivers/rig.js';
import type { AxisPeriod } from '../../src/analysis/period.js';
import { MU0_H_PER_M } from '../../src/constants.js';
import { averageOf } from '../../src/signal/averaging.js';
import {
  derivativeOf,
  type Harmonics,
  integralOf,
  magnitudeOf,
  summed,
  synthesize,
  weighted,
} from '../../src/signal/harmonics.js';
import { meanProduct, withoutMean } from '../../src/signal/samples.js';
import type { Geometry } from '../../src/specimen/geometry.js';
import { woundGeometryOf } from '../../src/specimen/specimen.js';
import { fieldsFromWindings } from '../../src/specimen/windings.js';
import type { Test } from '../test-file/schema.js';
import { analysisSamplesFor, type Capture } from './capture.js';

/** The first two rows of a capture. Any H coils follow. */
export const [CURRENT, SECONDARY] = [0, 1];

export const SENSOR_CORRECTIONS = ['gain', 'phase', 'burden', 'air-flux'] as const;
export type SensorCorrection = (typeof SENSOR_CORRECTIONS)[number];

/** A capture as control sees it: averaged over its periods, and with H from the current. */
export interface WoundReading {
  period: AxisPeriod;
  hAPerM: Harmonics;
  rateTPerS: Harmonics;
  /** The fundamental that the secondary gave, before any air flux was taken out. */
  sensedTPerS: number;
  /** Root mean square, in each harmonic. */
  noise: { hAPerM: number; rateTPerS: number };
  unsteadyShare: number;
  periods: number;
}

/** The fixture, its wiring and their calibration: volts at the inputs in, B and H out. */
export class WoundSensors {
  readonly geometry: Geometry;
  /** The flux whose rate is `inducedTPerS`. It is J where that is controlled, or where air flux is taken out. */
  readonly senses: 'B' | 'J';
  readonly calibration: CalibrationInForce;
  readonly responses: Response[];
  /** The share of each sensor in H. Two coils are extrapolated to the surface: (d2·H1 − d1·H2)/(d2 − d1). */
  readonly fieldShares: number[];
  private readonly secondary: WoundChannels['secondary'];

  constructor({ rig, specimen, protocol }: Test, record?: Calibration) {
    this.geometry = woundGeometryOf(specimen);
    this.calibration = new CalibrationInForce({ rig, specimen }, record);
    this.responses = sensorsOf(rig).map((sensor) => new Response(sensor, this.calibration));
    this.senses =
      (protocol.jPeakT ?? this.calibration.find('air-flux')) ? 'J' : this.geometry.senses;
    const { secondary, hCoil, outerHCoil } = woundChannelsOf(rig);
    const [nearMm, farMm] = [hCoil?.distanceMm ?? NaN, outerHCoil?.distanceMm ?? NaN];
    this.secondary = secondary;
    this.fieldShares = outerHCoil
      ? [0, 0, farMm / (farMm - nearMm), -nearMm / (farMm - nearMm)]
      : hCoil
        ? [0, 0, 1]
        : [1, 0];
  }

  get fieldPerAmp(): number {
    return this.geometry.primaryTurns / this.geometry.pathLengthM;
  }

  /** Nominal volts at the first two inputs for 1 A/m, and for 1 T/s. */
  get voltsPerUnit(): number[] {
    return [
      this.responses[CURRENT].nominal / this.fieldPerAmp,
      this.responses[SECONDARY].nominal * this.turnsAreaM2,
    ];
  }

  get hasHCoil(): boolean {
    return this.fieldShares[CURRENT] === 0;
  }

  private get turnsAreaM2(): number {
    return this.geometry.secondaryTurns * this.geometry.areaM2;
  }

  read(capture: Capture): WoundReading {
    const { samplesPerPeriod, inputs, volts } = capture;
    const averages = [CURRENT, SECONDARY].map((i) =>
      averageOf(volts[i], samplesPerPeriod, inputs[i].interferenceV),
    );
    const { voltsPerUnit } = this;
    return {
      ...this.fieldsOf(
        averages.map(({ harmonics }) => harmonics),
        capture,
      ),
      sensedTPerS: magnitudeOf(averages[SECONDARY].harmonics, 1) / voltsPerUnit[SECONDARY],
      noise: {
        hAPerM: averages[CURRENT].noise / voltsPerUnit[CURRENT],
        rateTPerS: averages[SECONDARY].noise / voltsPerUnit[SECONDARY],
      },
      unsteadyShare: Math.max(...averages.map(({ unsteadyShare }) => unsteadyShare)),
      periods: volts[0].length / samplesPerPeriod,
    };
  }

  /** From the harmonics of the inputs' volts. H comes from the coils if theirs are among them. */
  fieldsOf(
    volts: readonly Harmonics[],
    { frequencyHz, samplesPerPeriod, inputs }: Omit<Capture, 'volts'>,
    applied: readonly SensorCorrection[] = SENSOR_CORRECTIONS,
  ): Pick<WoundReading, 'period' | 'hAPerM' | 'rateTPerS'> {
    const parts = { gain: applied.includes('gain'), phase: applied.includes('phase') };
    const sensed = volts.map((harmonics, i) => {
      const wired = weighted(harmonics, () => inputs[i].polarity);
      wired.re[0] = i === CURRENT ? wired.re[0] - inputs[i].polarity * inputs[i].zeroV : 0;
      return this.responses[i].sensed(wired, frequencyHz, inputs[i], parts);
    });
    let [currentA, secondaryV] = sensed;
    const { loadOhm, windingOhm = 0 } = this.secondary;
    if (loadOhm !== undefined && applied.includes('burden')) {
      currentA = summed(
        currentA,
        secondaryV,
        -this.geometry.secondaryTurns / this.geometry.primaryTurns / loadOhm,
      );
      secondaryV = weighted(secondaryV, () => 1 + windingOhm / loadOhm);
    }
    const mutualH = applied.includes('air-flux')
      ? this.calibration.find('air-flux')?.mutualInductanceH.value
      : undefined;
    if (mutualH !== undefined) {
      // What a mutual inductor leaves was recorded with the sign that the leads gave it.
      const sign =
        this.geometry.senses === 'J' ? inputs[CURRENT].polarity * inputs[SECONDARY].polarity : 1;
      secondaryV = summed(secondaryV, derivativeOf(currentA, frequencyHz), -sign * mutualH);
    }
    const byCurrent = weighted(currentA, () => this.fieldPerAmp);
    const hAPerM =
      sensed.length > 2 ? this.fieldOfCoils(sensed, byCurrent, frequencyHz) : byCurrent;

    const geometry =
      mutualH === undefined ? this.geometry : { ...this.geometry, senses: 'J' as const };
    const length = analysisSamplesFor(samplesPerPeriod);
    const equivalentA =
      hAPerM === byCurrent ? currentA : weighted(hAPerM, () => 1 / this.fieldPerAmp);
    const period = fieldsFromWindings(
      geometry,
      frequencyHz,
      synthesize(equivalentA, length),
      synthesize(secondaryV, length),
    );
    const inducedTPerS = weighted(secondaryV, () => 1 / this.turnsAreaM2);
    if (this.senses === geometry.senses) return { period, hAPerM, rateTPerS: inducedTPerS };
    const rateTPerS = summed(inducedTPerS, derivativeOf(hAPerM, frequencyHz), -MU0_H_PER_M);
    return {
      period: { ...period, inducedTPerS: synthesize(rateTPerS, length) },
      hAPerM,
      rateTPerS,
    };
  }

  /** A coil cannot see DC, and may be wound either way round. The current settles both. */
  private fieldOfCoils(
    sensed: readonly Harmonics[],
    byCurrent: Harmonics,
    frequencyHz: number,
  ): Harmonics {
    return sensed.slice(2).reduce(
      (sum, rate, coil) => {
        const field = integralOf(rate, frequencyHz);
        const sign = Math.sign(field.re[1] * byCurrent.re[1] + field.im[1] * byCurrent.im[1]);
        return summed(sum, field, sign * this.fieldShares[2 + coil]);
      },
      weighted(byCurrent, (order) => (order === 0 ? 1 : 0)),
    );
  }
}

/** The loss of each period of a capture, in units of its own: only their changes have a meaning. */
export function lossByPeriod({ samplesPerPeriod, volts }: Capture): number[] {
  return Array.from({ length: volts[0].length / samplesPerPeriod }, (_, period) => {
    const [current, secondary] = volts
      .slice(0, 2)
      .map((record) => record.subarray(period * samplesPerPeriod, (period + 1) * samplesPerPeriod));
    return meanProduct(withoutMean(current), secondary);
  });
}
