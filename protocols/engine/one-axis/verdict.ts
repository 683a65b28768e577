import type { AxisPeriod } from '../../../src/analysis/period.js';
import type { Foothold } from '../../../src/control/controller.js';
import type { Goal } from '../../../src/control/goal.js';
import type { Tolerance } from '../../../src/control/target.js';
import { averageOf } from '../../../src/signal/averaging.js';
import { differentiate, magnitudeOf } from '../../../src/signal/harmonics.js';
import { meanProduct, rms, withoutMean } from '../../../src/signal/samples.js';
import { rounded } from '../../../src/text.js';
import { lossByPeriod, type WoundReading } from '../../sensors/wound-sensors.js';
import { diagnosis, type Diagnosis } from '../diagnoses.js';
import {
  doubtsAboutDc,
  doubtsAboutHum,
  doubtsAboutSteadiness,
  isRough,
  noiseRatioAt,
  whyMissed,
} from '../steps/verdict.js';
import type { Measurement, OneAxisBench } from './bench.js';

const MOST_COIL_DISAGREEMENT = 0.15;
const USUAL_SAMPLES = 1024;
const MOST_STAIR_SHARE = 0.05;

/** What noise alone adds to the worst miss of a reading, over its limit. */
export function noiseRatioOf(reading: WoundReading, goal: Goal, tolerance: Tolerance): number {
  const signal = goal.quantity === 'H' ? 'hAPerM' : 'rateTPerS';
  const percent = (100 * reading.noise[signal]) / magnitudeOf(reading[signal], 1);
  return noiseRatioAt(percent, goal.quantity === 'H', tolerance);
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

/** What a metrologist would want to know about a recorded point. `earlier` was measured under the same drive. */
export function doubtsAbout(
  bench: OneAxisBench,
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

/** Stairs that reach the secondary act as a skew between the inputs, of up to half a sample. */
function lossShiftByHalfSample(
  { hAPerM, inducedTPerS }: AxisPeriod,
  samplesPerPeriod: number,
): number {
  const perSample = differentiate(hAPerM, 1 / samplesPerPeriod);
  return Math.abs(meanProduct(perSample, inducedTPerS) / meanProduct(hAPerM, inducedTPerS)) / 2;
}

/** Yokes and the conventional path explain some per cent between the two, and no more. */
function doubtsAboutHCoil(
  { sensors }: OneAxisBench,
  { capture, reading }: Measurement,
): Diagnosis[] {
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
