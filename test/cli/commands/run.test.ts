import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, onTestFinished, type TestContext, vi } from 'vitest';
import { readRun } from '../../../protocols/run-folder/read.js';
import { Random } from '../../../src/signal/random.js';
import { writeTest } from '../../support/bench.js';
import { fluxbench, scratchFolder } from '../../support/cli.js';
import { need, projectPath } from '../../support/needs.js';

const PEAKS_T = Array.from({ length: 20 }, (_, i) => 0.5 + 0.04 * i);

/** A test on a driver module, run by real processes. */
function bench(context: TestContext, options: object = {}, frequenciesHz = [100, 200]) {
  need(context, process.platform !== 'win32', 'Windows cannot send signals');
  const folder = scratchFolder();
  const [log, out] = [join(folder, 'driver.log'), join(folder, 'run')];
  const instrument = {
    driver: projectPath('test/support/watched-driver.ts'),
    options: { material: undefined, log, ...options },
    timeoutS: 2,
  };
  const path = writeTest(folder, {
    rig: { instrument },
    protocol: { samplesPerPeriod: 256, frequenciesHz, bPeakT: PEAKS_T },
  });
  const calls = () => (existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n') : []);
  const start = (...flags: string[]) => {
    const child = spawn(
      process.execPath,
      ['--import', 'tsx', projectPath('cli/main.ts'), 'run', path, '--out', out, ...flags],
      { cwd: projectPath('') },
    );
    onTestFinished(() => void child.kill('SIGKILL'));
    const printed = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'] as const)
      child[stream].on('data', (text) => (printed[stream] += text));
    return { child, printed, ended: once(child, 'close').then(([status]) => status) };
  };
  const ending = async () => (await readRun(out)).journal.at(-1);
  return { path, out, calls, start, ending };
}

const until = (holds: () => boolean) => vi.waitUntil(holds, { timeout: 60_000, interval: 2 });

it.for(['SIGINT', 'SIGTERM', 'SIGHUP'] as const)(
  '%s ends with the output at zero and the reason in the journal',
  async (signal, context) => {
    const { start, calls, ending } = bench(context);
    const { child, ended, printed } = start();
    await until(() => calls().length > 30);
    child.kill(signal);
    expect(await ended).toBe(1);
    expect(calls().at(-1)).toBe('stop');
    expect(await ending()).toMatchObject({
      type: 'ended',
      outcome: 'stopped',
      reason: `Stopped by ${signal}.`,
      outputsAtZero: true,
    });
    expect(printed.stderr).toMatch(/The outputs are at zero/);
  },
);

it.for([
  ['crash', /a callback of the driver broke/],
  ['hang', /acquire gave no answer/],
] as const)(
  'a driver that meets a %s ends the same way, with no stack trace',
  async ([fault, reason], context) => {
    const { start, calls, ending } = bench(context, { fault, atPlay: 20 });
    const { ended, printed } = start();
    expect(await ended).toBe(1);
    expect(calls().at(-1)).toBe('stop');
    expect(await ending()).toMatchObject({
      outcome: 'failed',
      reason: expect.stringMatching(reason),
    });
    expect(printed.stderr).not.toMatch(/\n\s+at /);
  },
);

it('Ctrl-Z pauses at zero, a second process is refused meanwhile, and the run continues', async (context) => {
  const { path, out, start, calls } = bench(context, {}, [100]);
  const { child, ended, printed } = start();
  await until(() => calls().length > 30);
  child.kill('SIGTSTP');
  await until(() => printed.stderr.includes('Paused'));
  expect(calls().at(-1)).toBe('stop');
  expect(await fluxbench('run', path, '--out', out, '--resume')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`process ${child.pid}`),
  });
  child.kill('SIGCONT');
  expect(await ended).toBe(0);
  expect(printed.stdout).toMatch(/Loss[^]*W\/kg[^]* ok\n/);
});

it('after SIGKILL at any moment, every finished point opens and --resume completes the rest', async (context) => {
  const { out, start, calls } = bench(context, {}, [100, 200]);
  const random = new Random(3);
  let kept: unknown[] = [];
  for (let kill = 0; kill < 10; kill++) {
    const callsBefore = calls().length;
    const { child, ended, printed } = start('--resume');
    const reported = () => printed.stderr.match(/^\[\d+\//gm)?.length ?? 0;
    // While the folder is being made, in the probe, while demagnetising, and then among the points.
    await until(
      () =>
        [existsSync(out), calls().length > callsBefore + 3, calls().length > callsBefore + 60][
          kill
        ] ?? reported() > 0,
    );
    await sleep(random.uniform(0, 12));
    child.kill('SIGKILL');
    await ended;
    const stored = existsSync(join(out, 'run.json'))
      ? (await readRun(out)).journal.filter(({ type }) => type === 'point')
      : [];
    expect(stored.slice(0, kept.length)).toEqual(kept);
    expect(stored.length).toBeGreaterThanOrEqual(kept.length + reported());
    if (stored.length > 0)
      expect((await fluxbench('analyze', out, '--json')).json().points).toHaveLength(stored.length);
    kept = stored;
  }
  const last = start('--resume', '--json');
  expect(await last.ended).toBe(0);
  expect(JSON.parse(last.printed.stdout).points).toHaveLength(2 * PEAKS_T.length);
  expect((await readRun(out)).journal.filter(({ type }) => type === 'point')).toHaveLength(
    2 * PEAKS_T.length,
  );
});
