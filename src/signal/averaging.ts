import { type Harmonics, harmonicsOf, weighted } from './harmonics.js';
import { THD_HIGHEST_HARMONIC } from './distortion.js';
import { rms, tabulate, withoutMean } from './samples.js';

/** The mean of several whole periods, and what their differences tell. */
interface Average {
  harmonics: Harmonics;
  /** Root mean square noise that is left in each harmonic. */
  noise: number;
  /** How far the worst period lies from the mean beyond what noise explains, as a share of the signal. */
  unsteadyShare: number;
}

const BLOCK = 8;

/** Needs at least two periods. Harmonics that hold only noise are dropped, since noise raises a peak. Differences up to the `interference` seen at rest count as noise. */
export function averageOf(record: Float64Array, length: number, interference = 0): Average {
  const periods = record.length / length;
  const mean = new Float64Array(length);
  for (let start = 0; start < record.length; start += length) {
    for (let i = 0; i < length; i++) mean[i] += record[start + i] / periods;
  }
  let roughness = 0;
  let worstPower = 0;
  for (let start = 0; start < record.length; start += length) {
    let power = 0;
    let sum = 0;
    for (let i = 0, before = 0, earlier = 0; i < length; i++) {
      const deviation = record[start + i] - mean[i];
      power += deviation * deviation;
      sum += deviation;
      // A transient is smooth, so second differences hold the noise alone, with six times its power.
      if (i >= 2) roughness += (deviation - 2 * before + earlier) ** 2;
      earlier = before;
      before = deviation;
    }
    // A wandering level is an offset or DC flux, and no change of the waveform.
    worstPower = Math.max(worstPower, power / length - (sum / length) ** 2);
  }
  const deviationNoisePower = roughness / (6 * periods * (length - 2));
  const white = 2 * Math.sqrt(deviationNoisePower / ((periods - 1) * length));
  const smoothPower = Math.max(0, worstPower - deviationNoisePower * (1 + 8 / Math.sqrt(length)));
  const humPower = Math.min(smoothPower, (2 * interference) ** 2);
  return {
    harmonics: withoutNoiseTail(harmonicsOf(mean), white),
    // Hum lands in few harmonics. Shared out among those that THD counts, it weighs there as it should.
    noise: Math.sqrt(white ** 2 + (2 * humPower) / (periods * THD_HIGHEST_HARMONIC)),
    unsteadyShare:
      smoothPower > humPower ? Math.sqrt(smoothPower - humPower) / rms(withoutMean(mean)) : 0,
  };
}

/** The root mean square of what is neither level nor white noise in a record, such as mains hum. */
export function interferenceIn(record: Float64Array): number {
  const bends = tabulate(record.length - 2, (i) => record[i] - 2 * record[i + 1] + record[i + 2]);
  const noisePower = (rms(bends) ** 2 / 6) * (1 + 8 / Math.sqrt(record.length));
  return Math.sqrt(Math.max(0, rms(withoutMean(record)) ** 2 - noisePower));
}

function withoutNoiseTail(harmonics: Harmonics, noise: number): Harmonics {
  const { re, im } = harmonics;
  let end = re.length;
  for (; end - BLOCK > THD_HIGHEST_HARMONIC; end -= BLOCK) {
    let power = 0;
    for (let k = end - BLOCK; k < end; k++) power += re[k] * re[k] + im[k] * im[k];
    if (power > 3 * BLOCK * noise * noise) break;
  }
  return weighted(harmonics, (order) => (order < end ? 1 : 0));
}
