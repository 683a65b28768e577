import { z } from 'zod';
import type { AxisPeriod } from '../src/analysis/period.js';
import { MU0_H_PER_M } from '../src/constants.js';
import { averageOf } from '../src/signal/averaging.js';
import {
  delayedBy,
  derivativeOf,
  type Harmonics,
  summed,
  synthesize,
  weighted,
} from '../src/signal/harmonics.js';
import { meanProduct, withoutMean } from '../src/signal/samples.js';
import type { Geometry } from '../src/specimen/geometry.js';
import { geometryOf } from '../src/specimen/specimen.js';
import { fieldsFromWindings } from '../src/specimen/windings.js';
import type { Test } from './test-file/schema.js';

/** The signals that are recorded, in the order of the rows of a waveform file. */
export const SIGNALS = ['current', 'secondary'] as const;
export const [CURRENT, SECONDARY] = [0, 1];

/** What it takes to turn raw volts into fields again, stored with each point. */
export const captureSchema = z.object({
  frequencyHz: z.number().positive(),
  samplesPerPeriod: z.int().positive(),
  inputs: z.array(
    z.object({
      signal: z.enum(SIGNALS),
      rangeV: z.number(),
      zeroV: z.number().describe('What the input reads for no signal.'),
      interferenceV: z.number().describe('Root mean square hum with the output at zero.'),
      delayS: z.number(),
      polarity: z.literal([1, -1]),
    }),
  ),
});

/** Whole periods of raw volts, one array for each of `SIGNALS`. */
export interface Capture extends z.infer<typeof captureSchema> {
  volts: Float64Array[];
}

/** A capture as fields, averaged over its periods. */
export interface Reading {
  period: AxisPeriod;
  hAPerM: Harmonics;
  rateTPerS: Harmonics;
  /** Root mean square, in each harmonic. */
  noise: { hAPerM: number; rateTPerS: number };
  unsteadyShare: number;
  periods: number;
}

const LEAST_ANALYSIS_SAMPLES = 1024;

/** The fixture and its wiring: volts at the inputs in, B and H out. */
export class Sensors {
  readonly geometry: Geometry;
  /** The flux whose rate is `inducedTPerS`. Where J is controlled, it is J on any fixture. */
  readonly senses: 'B' | 'J';
  /** Volts at each input for one ampere, and for one volt of the secondary. */
  private readonly gains: number[];

  constructor({ rig, specimen, protocol }: Test) {
    const { current, secondary } = rig.channels;
    this.geometry = geometryOf(specimen);
    this.senses = protocol.jPeakT === undefined ? this.geometry.senses : 'J';
    this.gains = [current.shuntOhm * current.gain, secondary.gain];
  }

  get fieldPerAmp(): number {
    return this.geometry.primaryTurns / this.geometry.pathLengthM;
  }

  /** Volts at each input for 1 A/m, and for 1 T/s. */
  get voltsPerUnit(): number[] {
    return [
      this.gains[CURRENT] / this.fieldPerAmp,
      this.gains[SECONDARY] * this.geometry.secondaryTurns * this.geometry.areaM2,
    ];
  }

  read({ frequencyHz, samplesPerPeriod, inputs, volts }: Capture): Reading {
    const averages = volts.map((record, i) =>
      averageOf(record, samplesPerPeriod, inputs[i].interferenceV),
    );
    const [currentA, secondaryV] = averages.map(({ harmonics }, i) => {
      const { zeroV, delayS, polarity } = inputs[i];
      const onTime = delayedBy(harmonics, delayS * frequencyHz);
      onTime.re[0] = i === CURRENT ? onTime.re[0] - zeroV : 0;
      return weighted(onTime, () => polarity / this.gains[i]);
    });
    const length = Math.max(LEAST_ANALYSIS_SAMPLES, 2 ** Math.ceil(Math.log2(samplesPerPeriod)));
    const period = fieldsFromWindings(
      this.geometry,
      frequencyHz,
      synthesize(currentA, length),
      synthesize(secondaryV, length),
    );
    const { voltsPerUnit } = this;
    const hAPerM = weighted(currentA, () => this.fieldPerAmp);
    const sensed = weighted(secondaryV, () => this.gains[SECONDARY] / voltsPerUnit[SECONDARY]);
    const rateTPerS =
      this.senses === this.geometry.senses
        ? sensed
        : summed(sensed, derivativeOf(hAPerM, frequencyHz), -MU0_H_PER_M);
    return {
      period:
        rateTPerS === sensed ? period : { ...period, inducedTPerS: synthesize(rateTPerS, length) },
      hAPerM,
      rateTPerS,
      noise: {
        hAPerM: averages[CURRENT].noise / voltsPerUnit[CURRENT],
        rateTPerS: averages[SECONDARY].noise / voltsPerUnit[SECONDARY],
      },
      unsteadyShare: Math.max(...averages.map(({ unsteadyShare }) => unsteadyShare)),
      periods: volts[0].length / samplesPerPeriod,
    };
  }
}

/** The loss of each period of a capture, in units of its own: only their changes have a meaning. */
export function lossByPeriod({ samplesPerPeriod, volts }: Capture): number[] {
  return Array.from({ length: volts[0].length / samplesPerPeriod }, (_, period) => {
    const [current, secondary] = volts.map((record) =>
      record.subarray(period * samplesPerPeriod, (period + 1) * samplesPerPeriod),
    );
    return meanProduct(withoutMean(current), secondary);
  });
}
