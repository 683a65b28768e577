import { fork } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { median } from '../src/signal/samples.js';
import { type GridResult, type JobResult, JOBS, P_ILC_UPDATES } from './control/suite.js';
import type { Trial } from './control/trial.js';
import type { Figure } from './figure.js';

export async function measure(): Promise<Figure[]> {
  const results = await runJobs();
  const grid = results.flatMap((result) => ('grid' in result ? result.grid : []));
  const random = results.flatMap((result) => ('random' in result ? result : []));
  for (const { name, cold, sweep, pIlc } of grid) {
    const baseline =
      pIlc === undefined
        ? ''
        : `; P-ILC ${pIlc.converged ? pIlc.updates : `over ${P_ILC_UPDATES}`}`;
    console.log(
      `${name}: cold ${updatesOf(cold, 1).join()}; sweep ${updatesOf(sweep, 7).join(' ')}${baseline}`,
    );
  }
  for (const { seed, random: run } of random) {
    if (!isConverged(run, 3) || run.currentShare > 1.1)
      console.log(
        `random bench ${seed}: ${run.ending.reason ?? run.points.flatMap(({ codes }) => codes).join()}`,
      );
  }
  console.log();
  const all = [
    ...grid.flatMap(({ cold, sweep }) => [cold, sweep]),
    ...random.map((result) => result.random),
  ];
  const dcFluxesMt = all.flatMap(({ points }) =>
    points.map(({ dcFluxT }) => 1000 * Math.abs(dcFluxT)),
  );
  return [
    { name: 'Cases of fixture, material, mode and frequency', value: grid.length, unit: '' },
    {
      name: '  with an output finer than 16 bits',
      value: grid.filter(({ outputBits }) => outputBits > 16).length,
      unit: '',
    },
    {
      name: 'Cold start, most',
      value: Math.max(...grid.flatMap(({ cold }) => updatesOf(cold, 1))),
      unit: 'updates',
      target: { atMost: 15 },
    },
    {
      name: 'Cold start, median',
      value: median(grid.flatMap(({ cold }) => updatesOf(cold, 1))),
      unit: 'updates',
    },
    {
      name: 'Median of a sweep, worst sweep',
      value: Math.max(...grid.map(({ sweep }) => median(updatesOf(sweep, 7)))),
      unit: 'updates',
      target: { atMost: 4 },
    },
    {
      name: 'Sweep points that missed their tolerance',
      value: grid
        .flatMap(({ sweep }) => updatesOf(sweep, 7))
        .filter((updates) => updates === Infinity).length,
      unit: '',
      target: { atMost: 0 },
    },
    {
      name: 'Excitation of a sweep point, median',
      value: median(grid.flatMap(({ sweep }) => sweep.points.map(({ periods }) => periods))),
      unit: 'periods',
    },
    {
      name: 'Excitation of a whole cold run, median',
      value: median(grid.map(({ cold }) => cold.allPeriods)),
      unit: 'periods',
    },
    ...againstPIlc(grid),
    {
      name: 'Random benches that converge',
      value:
        (100 * random.filter((result) => isConverged(result.random, 3)).length) / random.length,
      unit: '%',
      target: { atLeast: 99 },
    },
    {
      name: 'Highest true current over its limit, all runs',
      value: Math.max(...all.map(({ currentShare }) => currentShare)),
      unit: '',
      target: { atMost: 1.1 },
    },
    { name: 'True DC flux of a point, median', value: median(dcFluxesMt), unit: 'mT' },
    {
      name: 'True DC flux of a point, most',
      value: Math.max(...dcFluxesMt),
      unit: 'mT',
      target: { atMost: 5 },
    },
    {
      name: '  points above 5 mT',
      value: (100 * dcFluxesMt.filter((fluxMt) => fluxMt > 5).length) / dcFluxesMt.length,
      unit: '%',
    },
  ];
}

function againstPIlc(grid: readonly GridResult[]): Figure[] {
  const pairs = grid.flatMap(({ cold, pIlc }) =>
    pIlc === undefined
      ? []
      : { pIlc, updates: updatesOf(cold, 1)[0], periods: cold.points.at(0)?.periods ?? NaN },
  );
  const sum = (valueOf: (pair: (typeof pairs)[number]) => number): number =>
    pairs.reduce((total, pair) => total + valueOf(pair), 0);
  const slow = pairs.filter(({ pIlc, updates }) => pIlc.updates < 10 * updates);
  return [
    { name: 'Cases past the knee', value: pairs.length, unit: '' },
    {
      name: `  that P-ILC does not reach in ${P_ILC_UPDATES} updates`,
      value: pairs.filter(({ pIlc }) => !pIlc.converged).length,
      unit: '',
    },
    {
      name: '  updates of P-ILC over ours, in all',
      value: sum(({ pIlc }) => pIlc.updates) / sum(({ updates }) => updates),
      unit: '×',
      target: { atLeast: 10 },
    },
    { name: '  single cases under ten times', value: slow.length, unit: '', target: { atMost: 0 } },
    {
      name: '  most updates that P-ILC needs in those',
      value: Math.max(0, ...slow.map(({ pIlc }) => pIlc.updates)),
      unit: 'updates',
    },
    {
      name: '  periods of P-ILC, median',
      value: median(pairs.map(({ pIlc }) => pIlc.periods)),
      unit: 'periods',
    },
    {
      name: '  periods of ours, median',
      value: median(pairs.map(({ periods }) => periods)),
      unit: 'periods',
    },
  ];
}

/** A point that missed its tolerance, or was never reached, counts as infinitely many. */
function updatesOf({ points }: Trial, count: number): number[] {
  return Array.from({ length: count }, (_, i) =>
    points.at(i)?.converged ? points[i].updates : Infinity,
  );
}

function isConverged(run: Trial, count: number): boolean {
  return updatesOf(run, count).every(Number.isFinite);
}

async function runJobs(): Promise<JobResult[]> {
  const results: JobResult[] = [];
  let next = 0;
  const work = async (): Promise<void> => {
    const child = fork(new URL('./control/worker.ts', import.meta.url), {
      serialization: 'advanced',
    });
    while (next < JOBS.length) {
      const index = next++;
      child.send(index);
      [results[index]] = (await once(child, 'message')) as [JobResult];
      if (process.stderr.isTTY) process.stderr.write(`${index + 1} of ${JOBS.length}\r`);
    }
    child.disconnect();
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return results;
}
