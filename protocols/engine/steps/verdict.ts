import type { AxisPeriod } from '../../../src/analysis/period.js';
import type { Foothold } from '../../../src/control/controller.js';
import type { Goal } from '../../../src/control/goal.js';
import { BAND_SHARE } from '../../../src/control/identification/circuit.js';
import {
  type Criterion,
  criteriaOf,
  type Tolerance,
  worstRatio,
} from '../../../src/control/target.js';
import { averageOf } from '../../../src/signal/averaging.js';
import { THD_HIGHEST_HARMONIC } from '../../../src/signal/distortion.js';
import { differentiate, type Harmonics, magnitudeOf } from '../../../src/signal/harmonics.js';
import { mean, meanProduct, rms, tabulate, withoutMean } from '../../../src/signal/samples.js';
import { listOf, rounded } from '../../../src/text.js';
import type { Capture } from '../../sensors/capture.js';
import { lossByPeriod, type WoundReading } from '../../sensors/wound-sensors.js';
import type { Settled } from '../bench-core.js';
import type { Bench, Measurement } from '../bench.js';
import { type Diagnosis, diagnosis } from '../diagnoses.js';
import { MOST_DC_FLUX_T } from './dc.js';

const CRITERION_NAMES: Record<Criterion, string> = {
  peakPercent: 'the peak is off by',
  formFactorPercent: 'the form factor is off by',
  thdPercent: 'THD is',
  waveformPercent: 'the waveform is off by',
  biasPercent: 'the bias is off by',
};
const MOST_DRIFT = 0.002;
const USUAL_SAMPLES = 1024;
const MOST_COIL_DISAGREEMENT = 0.15;
const MOST_STAIR_SHARE = 0.05;
const MAINS_HZ = [50, 60];
const MOST_HUM_SHARE = 0.001;
const UNSTEADY_SHARE = 0.005;

/** What noise alone adds to the worst miss of a reading, over its limit. */
export function noiseRatioOf(reading: WoundReading, goal: Goal, tolerance: Tolerance): number {
  const signal = goal.quantity === 'H' ? 'hAPerM' : 'rateTPerS';
  const percent = (100 * reading.noise[signal]) / magnitudeOf(reading[signal], 1);
  return noiseRatioAt(percent, goal.quantity === 'H', tolerance);
}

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

export function whyNotConverged(
  reading: WoundReading,
  goal: Goal,
  misses: Tolerance,
  tolerance: Tolerance,
  updates: number,
): Diagnosis[] {
  return whyMissed(misses, tolerance, updates, {
    ratio: noiseRatioOf(reading, goal, tolerance),
    periods: reading.periods,
    isRough:
      goal.shape.shape === 'sine' && goal.quantity !== 'H' && isRough(reading.rateTPerS, tolerance),
  });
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

/** What a metrologist would want to know about a recorded point. `earlier` was measured under the same drive. */
export function doubtsAbout(
  bench: Bench,
  goal: Goal,
  recorded: Measurement & { foothold: Foothold },
  earlier?: Measurement,
): Diagnosis[] {
  const { reading, foothold } = recorded;
  const doubts: Diagnosis[] = [];
  if (meanProduct(reading.period.hAPerM, reading.period.inducedTPerS) <= 0) {
    doubts.push(
      diagnosis(
        'negative-loss',
        "the phase error between the two inputs is larger than the loss angle. Check their skew and the shunt's inductance. The point is left out of fits.",
      ),
    );
  }
  const { samplesPerPeriod, frequencyHz, inputs, volts } = recorded.capture;
  const humShare = Math.max(
    ...inputs.map(({ interferenceV }, i) => interferenceV / rms(withoutMean(volts[i]))),
  );
  doubts.push(...doubtsAboutHum(humShare, frequencyHz));
  doubts.push(...doubtsAboutHCoil(bench, recorded));
  const stairShare = lossShiftByHalfSample(reading.period, samplesPerPeriod);
  if (samplesPerPeriod < USUAL_SAMPLES && stairShare > MOST_STAIR_SHARE) {
    doubts.push(
      diagnosis(
        'few-samples',
        `at ${samplesPerPeriod} a period the output's stairs can shift this loss by up to ${rounded(100 * stairShare, 2)} %. Take more samples, or smooth the stairs with a filter at the amplifier's input.`,
      ),
    );
  }
  doubts.push(...doubtsAboutSteadiness(recorded, earlier, lossByPeriod));
  const { fluxT } = bench.controller.dcStateOf(foothold, goal);
  return [...doubts, ...(goal.biasAPerM === 0 ? doubtsAboutDc(fluxT) : [])];
}

/** Yokes and the conventional path explain some per cent between the two, and no more. */
function doubtsAboutHCoil({ sensors }: Bench, { capture, reading }: Measurement): Diagnosis[] {
  if (!sensors.hasHCoil) return [];
  const volts = capture.volts.map(
    (record) => averageOf(record, capture.samplesPerPeriod, 0).harmonics,
  );
  const [byCoil, byCurrent] = [sensors.fieldsOf(volts, capture).period, reading.period].map(
    ({ hAPerM, inducedTPerS }) => meanProduct(hAPerM, inducedTPerS),
  );
  if (Math.abs(byCoil / byCurrent - 1) < MOST_COIL_DISAGREEMENT) return [];
  return [
    diagnosis(
      'h-coil',
      `its loss is ${rounded((100 * byCoil) / byCurrent, 2)} % of that from the current. Check its area-turns and gain, and smooth the output's stairs with a filter at the amplifier's input.`,
    ),
  ];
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

/** Stairs that reach the secondary act as a skew between the inputs, of up to half a sample. */
function lossShiftByHalfSample(
  { hAPerM, inducedTPerS }: AxisPeriod,
  samplesPerPeriod: number,
): number {
  const perSample = differentiate(hAPerM, 1 / samplesPerPeriod);
  return Math.abs(meanProduct(perSample, inducedTPerS) / meanProduct(hAPerM, inducedTPerS)) / 2;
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
