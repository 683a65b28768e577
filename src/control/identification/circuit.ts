import { type Complex, sizeOf, turned } from '../../signal/complex.js';
import {
  delayedBy,
  emptyHarmonics,
  type Harmonics,
  magnitudeOf,
  summed,
  synthesize,
  weighted,
} from '../../signal/harmonics.js';
import { largestMagnitude, median } from '../../signal/samples.js';
import type { Observation } from '../observation.js';
import {
  type CircuitResponse,
  type CircuitRow,
  refitCircuit,
  searchDelay,
  withoutDelay,
} from './circuit-fit.js';

/** The harmonics that a probe drives. Without even ones, half a period of delay would look like an inverting amplifier. */
export const PROBE_ORDERS = [
  1, 2, 5, 9, 14, 25, 41, 66, 109, 151, 201, 331, 541, 811, 1301, 2101, 3201,
];
const FITTED_ORDERS = [1, 3, 5, 7, 9, 13, 17, 23, 31, 43, 61, 87, 123, 175];
const ROUNDING_ORDERS = [37, 41, 45, 49, 53, 57, 61];
const RECENT_OBSERVATIONS = 3;
/** Learning stops where the drive would have to grow this much to make up for the amplifier's roll-off. */
const MAX_BOOST = 100;

/** The share of the harmonics below the Nyquist frequency that is driven. */
export const BAND_SHARE = 0.4;

/** Each timing has a delay of its own, since converters and buffers delay by samples and amplifiers by seconds. */
interface Probe {
  frequencyHz: number;
  samples: number;
  delayS: number;
  /** As measured, with the delay still in them. */
  rows: CircuitRow[];
}

/** The amplifier and the circuit, identified from measurements alone. */
export class CircuitModel {
  private fitted: CircuitResponse | undefined;
  /** In rising order of frequency. */
  private probes: Probe[] = [];
  private recent: CircuitRow[][] = [];
  /** The observation with the most current: only harmonics from saturation tell P from Q well. */
  private richest = { fieldAPerM: 0, rows: [] as CircuitRow[] };
  private readonly explained = { driveV: 0, hAPerM: 0 };

  /** `driveStepV` is the output's resolution, or a guess at it. */
  constructor(
    private readonly mode: 'voltage' | 'current',
    private readonly driveStepV: number,
  ) {}

  get response(): CircuitResponse {
    return (this.fitted ??= this.fitProbes());
  }

  /** All probes come before any other measurement. */
  learnProbe(observation: Observation): void {
    const orders = PROBE_ORDERS.filter(
      (order) => order === 1 || order <= BAND_SHARE * observation.driveV.re.length,
    );
    const { frequencyHz } = observation;
    const probe = {
      frequencyHz,
      samples: 2 * observation.driveV.re.length,
      delayS: 0,
      rows: this.rawRowsOf(observation, orders),
    };
    this.probes = [...this.probes.filter((old) => old.frequencyHz !== frequencyHz), probe].sort(
      (a, b) => a.frequencyHz - b.frequencyHz,
    );
    this.fitted = undefined;
  }

  learn(observation: Observation): void {
    const rows = this.rowsOf(observation, FITTED_ORDERS);
    this.explained.driveV = Math.max(this.explained.driveV, magnitudeOf(observation.driveV, 1));
    this.explained.hAPerM = Math.max(this.explained.hAPerM, magnitudeOf(observation.hAPerM, 1));
    const fieldAPerM = magnitudeOf(observation.hAPerM, 3);
    if (fieldAPerM > this.richest.fieldAPerM) this.richest = { fieldAPerM, rows };
    this.recent = [rows, ...this.recent].slice(0, RECENT_OBSERVATIONS);
    this.refit(observation);
  }

  /** The drive that gives this field and this rate of flux, in the harmonics from 1 to `band`. */
  driveFor(hAPerM: Harmonics, rateTPerS: Harmonics, frequencyHz: number, band: number): Harmonics {
    const drive = emptyHarmonics(rateTPerS.re.length);
    for (let k = 1; k <= band && k < Math.min(hAPerM.re.length, drive.re.length); k++) {
      const { re, im } = this.response.driveFor(
        2 * Math.PI * frequencyHz * k,
        harmonicAt(hAPerM, k),
        harmonicAt(rateTPerS, k),
      );
      drive.re[k] = re;
      drive.im[k] = im;
    }
    return delayedBy(drive, -frequencyHz * this.delayAt(frequencyHz));
  }

  /** The amplifier's lag at the fundamental as a share of the period, apart from any inversion. */
  lagAt(frequencyHz: number): { lagPeriods: number; polarity: number } {
    const { voltsPerField, voltsPerRate } = this.response;
    const polarity = (this.mode === 'voltage' ? voltsPerRate : voltsPerField) < 0 ? -1 : 1;
    const omega = 2 * Math.PI * frequencyHz;
    const { re, im } = turned(this.inverseGain(omega), omega * this.delayAt(frequencyHz));
    return { lagPeriods: Math.atan2(polarity * im, polarity * re) / (2 * Math.PI), polarity };
  }

  /** Clipping needs a large signal. A misfit well under what was explained before is the model's own. */
  hasPlayedLess({ driveV, hAPerM }: Observation): boolean {
    return (
      magnitudeOf(driveV, 1) < this.explained.driveV / 2 &&
      magnitudeOf(hAPerM, 1) < this.explained.hAPerM / 2
    );
  }

  /** The highest harmonic, of `count`, up to which the probes bear the model out. */
  bandOf(frequencyHz: number, count: number): number {
    const omega = 2 * Math.PI * frequencyHz;
    const mostGain = MAX_BOOST * sizeOf(this.inverseGain(omega));
    const isSound = (row: CircuitRow): boolean => {
      const { residual, size, noise } = this.response.explain(row);
      return residual + noise < 0.4 * size && sizeOf(this.inverseGain(row.omega)) < mostGain;
    };
    let topOmega = 3 * omega;
    for (const rows of this.probeRowsFor(frequencyHz)) {
      const firstUnsound = rows.findIndex((row) => !isSound(row));
      const sound = firstUnsound < 0 ? rows : rows.slice(0, firstUnsound);
      topOmega = Math.max(topOmega, 1.2 * (sound.at(-1)?.omega ?? 0));
    }
    return Math.min(topOmega / omega, BAND_SHARE * count);
  }

  /** The peak of the drive that the response does not account for, as a share of the drive's own. Clipping raises it. */
  unexplainedShare(observation: Observation): number {
    const { driveV, hAPerM, rateTPerS, frequencyHz } = observation;
    const band = this.bandOf(frequencyHz, driveV.re.length);
    const top = Math.min(15, band / 2);
    const lowPeakOf = (harmonics: Harmonics): number =>
      largestMagnitude(
        synthesize(
          weighted(harmonics, (order) => (order >= 1 && order <= top ? 1 : 0)),
          64,
        ),
      );
    const residualV = summed(driveV, this.driveFor(hAPerM, rateTPerS, frequencyHz, top), -1);
    // Clipping leaves little in high harmonics, so what is there is rounding, of a size that the instrument does not tell.
    const roundingV = this.rowsOf(
      observation,
      ROUNDING_ORDERS.filter((order) => order < band),
    ).map((row) => this.response.explain(row).residual);
    const floorV = Math.max(
      this.response.explain(this.rowsOf(observation, [1])[0]).noise,
      median(roundingV) || 0,
    );
    return Math.max(0, lowPeakOf(residualV) - 20 * floorV) / lowPeakOf(driveV);
  }

  private inverseGain(omega: number): Complex {
    return this.mode === 'voltage' ? this.response.perRate(omega) : this.response.perField(omega);
  }

  private refit({ frequencyHz, driveV }: Observation): void {
    const rows = [...this.probeRowsFor(frequencyHz), this.richest.rows, ...this.recent].flat();
    this.fitted = refitCircuit(
      rows,
      this.response,
      2 * Math.PI * frequencyHz * BAND_SHARE * driveV.re.length,
    );
  }

  /** From the highest frequency down: only there can the amplifier's lag be told from a delay. */
  private fitProbes(): CircuitResponse {
    const settled: CircuitRow[][] = [];
    let response: CircuitResponse | undefined;
    for (const probe of this.probes.toReversed()) {
      const fit = searchDelay(
        probe.rows,
        [...new Set([...settled.slice(0, 1), ...settled.slice(-2)])].flat(),
      );
      [probe.delayS, response] = [fit.delayS, fit.response];
      settled.push(undelayed(probe));
    }
    if (response === undefined) throw new Error('the circuit is used before it was probed');
    return response;
  }

  /** A frequency too slow to probe takes its delay from the two lowest probes, as seconds plus samples. */
  private delayAt(frequencyHz: number): number {
    this.fitted ??= this.fitProbes();
    const own = this.probes.find((probe) => probe.frequencyHz === frequencyHz);
    const [low, next] = [this.probes[0], this.probes.at(1)];
    if (own !== undefined || next === undefined) return (own ?? low).delayS;
    const sampleS = (probe: Probe): number => 1 / (probe.frequencyHz * probe.samples);
    const delaySamples = (low.delayS - next.delayS) / (sampleS(low) - sampleS(next)) || 0;
    return low.delayS + delaySamples * (sampleS({ ...low, frequencyHz }) - sampleS(low));
  }

  /** Those of this frequency, and of the two ends of the range. */
  private probeRowsFor(frequencyHz: number): CircuitRow[][] {
    this.fitted ??= this.fitProbes();
    return this.probes
      .filter(
        (probe, i) => probe.frequencyHz === frequencyHz || i === 0 || i === this.probes.length - 1,
      )
      .map(undelayed);
  }

  private rowsOf(observation: Observation, orders: readonly number[]): CircuitRow[] {
    const delayS = this.delayAt(observation.frequencyHz);
    return this.rawRowsOf(observation, orders).map((row) => withoutDelay(row, delayS));
  }

  private rawRowsOf(
    { frequencyHz, driveV, hAPerM, rateTPerS, noise }: Observation,
    orders: readonly number[],
  ): CircuitRow[] {
    const count = driveV.re.length;

    return orders
      .filter((order) => order <= BAND_SHARE * count)
      .map((order) => ({
        omega: 2 * Math.PI * frequencyHz * order,
        drive: harmonicAt(driveV, order),
        field: harmonicAt(hAPerM, order),
        rate: harmonicAt(rateTPerS, order),
        fieldNoise: noise.hAPerM,
        rateNoise: noise.rateTPerS,
        // Rounding spreads a twelfth of a step squared over all harmonics; distortion adds a little.
        driveNoise: this.driveStepV / Math.sqrt(6 * count) + 1e-4 * magnitudeOf(driveV, 1),
      }));
  }
}

function harmonicAt({ re, im }: Harmonics, order: number): Complex {
  return { re: re[order], im: im[order] };
}

function undelayed({ rows, delayS }: Probe): CircuitRow[] {
  return rows.map((row) => withoutDelay(row, delayS));
}
