import { type MaterialName, MATERIALS } from '../../drivers/simulated/materials.js';
import { optionsSchema } from '../../drivers/simulated/options.js';
import type { Test } from '../../protocols/test-file/schema.js';
import { type BenchCase, isPastKnee, SPECIMENS, testFor, topFluxT } from './benches.js';
import { randomBench } from './random-bench.js';
import { type Trial, trial } from './trial.js';

const FREQUENCIES_HZ = [1, 100, 10_000];
const P_ILC_GAINS = [0.5, 1, 1.5, 1.9];
export const P_ILC_UPDATES = 200;
const RANDOM_BENCHES = 300;

export interface GridResult {
  name: string;
  mode: string;
  outputBits: number;
  cold: Trial;
  sweep: Trial;
  /** At its best gain; absent below the knee. A point that it never reaches counts as `P_ILC_UPDATES`. */
  pIlc?: { updates: number; periods: number; converged: boolean };
}

export type JobResult = { grid: GridResult } | { seed: number; random: Trial };

/** Each is independent of the others, so that they can be shared out among processes. */
export const JOBS: (() => Promise<JobResult>)[] = [
  ...Object.values(SPECIMENS).flatMap((specimen) =>
    (Object.keys(MATERIALS) as MaterialName[]).flatMap((material) =>
      (['voltage', 'current'] as const).flatMap((mode) =>
        FREQUENCIES_HZ.map((frequencyHz) => async () => ({
          grid: await gridCase({
            specimen,
            mode,
            options: { material },
            frequenciesHz: [frequencyHz],
            bPeakT: [topFluxT(material)],
          }),
        })),
      ),
    ),
  ),
  ...Array.from({ length: RANDOM_BENCHES }, (_, i) => async () => ({
    seed: i + 1,
    random: await trial(randomBench(i + 1)),
  })),
];

async function gridCase(single: BenchCase): Promise<GridResult> {
  const { specimen, mode, options, frequenciesHz, bPeakT } = single;
  const sweep = testFor({
    ...single,
    bPeakT: [2, 3, 4, 5, 6, 7, 8].map((eighths) => (bPeakT[0] * eighths) / 8),
  });
  return {
    name: `${specimen.fixture}, ${options.material}, ${mode}, ${frequenciesHz[0]} Hz`,
    mode,
    outputBits: bitsOf(sweep),
    cold: await trial(testFor(single)),
    sweep: await trial(sweep),
    pIlc: isPastKnee(options.material, bPeakT[0]) ? await bestPIlc(single) : undefined,
  };
}

async function bestPIlc(single: BenchCase): Promise<GridResult['pIlc']> {
  let best = { updates: P_ILC_UPDATES, periods: Infinity, converged: false };
  for (const gain of P_ILC_GAINS) {
    const { points } = await trial(
      testFor({
        ...single,
        protocol: { control: { method: 'p-ilc', gain, maxUpdates: best.updates } },
      }),
    );
    const { converged = false, updates = 0, periods = 0 } = points.at(0) ?? {};
    if (converged) best = { updates, periods, converged };
  }
  // Every update takes at least three periods.
  return best.converged ? best : { ...best, periods: 3 * P_ILC_UPDATES };
}

function bitsOf({ rig }: Test): number {
  return optionsSchema.parse(rig.instrument.options).converters?.outputBits ?? 16;
}
