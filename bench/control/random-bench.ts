import { type MaterialName, MATERIALS } from '../../drivers/simulated/materials.js';
import type { Test } from '../../protocols/test-file/schema.js';
import { Random } from '../../src/signal/random.js';
import { SPECIMENS, testFor, topFluxT } from './benches.js';

/** A bench with everything varied, and a sweep of three points up to the top of its material's range. */
export function randomBench(seed: number): Test {
  const random = new Random(seed);
  const pick = <T>(choices: readonly T[]): T =>
    choices[Math.floor(random.uniform(0, choices.length))];
  const between = (min: number, max: number): number => min * (max / min) ** random.uniform();
  const material = pick(Object.keys(MATERIALS) as MaterialName[]);
  const frequencyHz = between(1, 10_000);
  const topT = topFluxT(material);
  return testFor({
    specimen: {
      ...pick(Object.values(SPECIMENS)),
      primaryTurns: Math.round(between(20, 800)),
      secondaryTurns: Math.round(between(10, 800)),
    },
    mode: pick(['voltage', 'current'] as const),
    frequenciesHz: [frequencyHz],
    bPeakT: [random.uniform(0.1, 0.4), random.uniform(0.5, 0.8), random.uniform(0.9, 1)].map(
      (share) => share * topT,
    ),
    options: {
      material,
      seed,
      circuit: { windingOhm: between(0.05, 10) },
      amplifier: {
        gainErrorPercent: random.uniform(-30, 30),
        delayS: between(0.2e-6, 50e-6),
        bandwidthHz: between(Math.max(5e3, 10 * frequencyHz), 1e6),
        offsetV: random.uniform(-2e-3, 2e-3),
      },
      converters: {
        noisePpm: between(10, 200),
        skewS: random.uniform(-20e-9, 20e-9),
        delaySamples: seed % 40,
      },
      specimen: { remanenceT: random.uniform(-0.5, 0.5) * topT },
    },
  });
}
