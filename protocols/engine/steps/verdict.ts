import { BAND_SHARE } from '../../../src/control/identification/circuit.js';
import {
  type Criterion,
  criteriaOf,
  type Tolerance,
  worstRatio,
} from '../../../src/control/target.js';
import { THD_HIGHEST_HARMONIC } from '../../../src/signal/distortion.js';
import { type Harmonics, magnitudeOf } from '../../../src/signal/harmonics.js';
import { mean, meanProduct, rms, tabulate, withoutMean } from '../../../src/signal/samples.js';
import { listOf, rounded } from '../../../src/text.js';
import type { Capture } from '../../sensors/capture.js';
import type { Settled } from '../bench-core.js';
import { type Diagnosis, diagnosis } from '../diagnoses.js';

const CRITERION_NAMES: Record<Criterion, string> = {
  peakPercent: 'the peak is off by',
  formFactorPercent: 'the form factor is off by',
  thdPercent: 'THD is',
  waveformPercent: 'the waveform is off by',
  biasPercent: 'the bias is off by',
};
const MOST_DRIFT = 0.002;
const MAINS_HZ = [50, 60];
const MOST_HUM_SHARE = 0.001;
const UNSTEADY_SHARE = 0.005;
export const MOST_DC_FLUX_T = 0.005;

/** `percent` is the noise in each harmonic of the controlled signal, against its fundamental. */
export function noiseRatioAt(percent: number, isField: boolean, tolerance: Tolerance): number {
  const allHarmonics = Math.sqrt(THD_HIGHEST_HARMONIC - 1);
  // Integration divides each harmonic of the flux by its order, which leaves little more than the first.
  const inWaveform = percent * (isField ? allHarmonics : 1.3);
  return worstRatio(
    { peakPercent: inWaveform, waveformPercent: inWaveform, thdPercent: percent * allHarmonics },
    tolerance,
  );
}

export function whyMissed(
  misses: Tolerance,
  tolerance: Tolerance,
  updates: number,
  noise: { ratio: number; periods: number; isRough: boolean },
): Diagnosis[] {
  const missed = criteriaOf(misses)
    .filter((criterion) => (misses[criterion] ?? 0) > (tolerance[criterion] ?? Infinity))
    .map(
      (criterion) =>
        `${CRITERION_NAMES[criterion]} ${rounded(misses[criterion] ?? 0, 2)} % against ${tolerance[criterion] ?? ''} %`,
    );
  const found = [
    diagnosis(
      'not-converged',
      `after ${updates} updates ${listOf(missed, 'and')}. The point is kept, and left out of fits.`,
    ),
  ];
  if (noise.ratio > 0.6) {
    found.push(
      diagnosis(
        'noise',
        `averaged over ${noise.periods} periods it alone takes ${rounded(100 * noise.ratio, 2)} % of it. Add turns or gain to the signal, raise protocol.maxPeriods, or widen the tolerance.`,
      ),
    );
  } else if (noise.isRough) {
    found.push(
      diagnosis(
        'noise',
        "the steps of the instrument's output or input show in the waveform. Lower the amplifier's gain so that the drive fills the output's range, raise protocol.samplesPerPeriod, or widen the tolerance.",
      ),
    );
  }
  return found;
}

/** Harmonics above the driven band hold only rounding errors, which averaging does not lessen. Those inside it hold as much. */
export function isRough(rateTPerS: Harmonics, tolerance: Tolerance): boolean {
  const count = rateTPerS.re.length;
  const first = Math.ceil(BAND_SHARE * count);
  const share =
    rms(tabulate(count - first, (i) => magnitudeOf(rateTPerS, first + i))) /
    magnitudeOf(rateTPerS, 1);
  const thdPercent = 100 * share * Math.sqrt(THD_HIGHEST_HARMONIC - 1);
  return worstRatio({ thdPercent, formFactorPercent: 50 * count * share ** 2 }, tolerance) > 0.6;
}

export function doubtsAboutHum(share: number, frequencyHz: number): Diagnosis[] {
  const isAtMains = MAINS_HZ.some((mainsHz) => Math.abs(frequencyHz - mainsHz) < 1);
  if (!(share > MOST_HUM_SHARE && isAtMains)) return [];
  return [
    diagnosis(
      'hum',
      `it is ${rounded(100 * share, 2)} % of a signal, and at this frequency no averaging removes it from the loss. Shield and twist the leads.`,
    ),
  ];
}

export function doubtsAboutSteadiness(
  recorded: Settled,
  earlier: Settled | undefined,
  lossesOf: (capture: Capture) => number[],
): Diagnosis[] {
  const drift = driftOf(earlier === undefined ? [recorded] : [earlier, recorded], lossesOf);
  const { unsteadyShare } = recorded.reading;
  if (Math.abs(drift) > MOST_DRIFT) {
    return [
      diagnosis(
        'self-heating',
        `the loss ${drift > 0 ? 'rose' : 'fell'} by ${rounded(100 * Math.abs(drift), 2)} % while it was recorded. Cool the specimen, or record fewer periods.`,
      ),
    ];
  }
  if (!(unsteadyShare > UNSTEADY_SHARE)) return [];
  return [
    diagnosis(
      'periods-disagree',
      `they differ by ${rounded(100 * unsteadyShare, 2)} % beyond noise. Look for mains hum or a loose contact.`,
    ),
  ];
}

export function doubtsAboutDc(fluxT: number): Diagnosis[] {
  if (!(Math.abs(fluxT) > MOST_DC_FLUX_T)) return [];
  return [
    diagnosis(
      'dc-flux',
      `about ${rounded(1000 * Math.abs(fluxT), 2)} mT may be left. Trim the amplifier's offset.`,
    ),
  ];
}

/** The relative change of the loss from the first period to the last, or zero where scatter could explain it. */
function driftOf(
  measurements: readonly Settled[],
  lossesOf: (capture: Capture) => number[],
): number {
  const [last] = measurements.slice(-1);
  // Ranges differ in gain, which would look like drift.
  const comparable = measurements.filter(({ capture }) =>
    capture.inputs.every(({ rangeV }, i) => rangeV === last.capture.inputs[i].rangeV),
  );
  const losses = Float64Array.from(comparable.flatMap(({ capture }) => lossesOf(capture)));
  if (losses.length < 4) return 0;
  const times = withoutMean(
    Float64Array.from(
      comparable.flatMap(({ settledForS, reading, capture }) => [
        ...tabulate(
          reading.periods,
          (period) => settledForS + (period - reading.periods / 2) / capture.frequencyHz,
        ),
      ]),
    ),
  );
  const slope = meanProduct(times, losses) / meanProduct(times, times);
  const scatter = withoutMean(losses).map((loss, i) => loss - slope * times[i]);
  const slopeError = Math.sqrt(
    meanProduct(scatter, scatter) / (losses.length - 2) / meanProduct(times, times),
  );
  return Math.abs(slope) > 8 * slopeError
    ? (slope * (times[times.length - 1] - times[0])) / mean(losses)
    : 0;
}
