import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { expect, onTestFinished, test, vi } from 'vitest';
import { REQUESTS } from '../../../server/messages.js';
import { startServer } from '../../../server/server.js';
import { Page, watchedTest } from '../../server/support/app.js';
import { fluxbench, scratchFolder } from '../../support/cli.js';

const eventually = (check: () => unknown) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

/** The command in a process of its own, in mid-run with its output live. */
async function appInMidRun() {
  const workspace = scratchFolder();
  const args = ['--import', 'tsx', 'cli/main.ts', 'app', '--no-open', '--workspace', workspace];
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'ignore'] });
  onTestFinished(() => void child.kill('SIGKILL'));
  const [address] = await once(createInterface(child.stdout), 'line');
  const page = await Page.open(address);
  page.socket.on('error', () => undefined);
  const { test: draft, lines } = watchedTest(workspace, { atPlay: 5, fault: 'wait' });
  const { path } = await page.ask('run.start', { test: draft });
  await eventually(() => expect(lines().at(-1)).toBe('stuck'));
  const lastEvent = () =>
    JSON.parse(
      readFileSync(join(workspace, path, 'journal.jsonl'), 'utf8')
        .trim()
        .split('\n')
        .at(-1)!,
    );
  return { child, lines, lastEvent };
}

test.skipIf(process.platform === 'win32')(
  'a signal sets the outputs to zero before the app ends',
  async () => {
    const { child, lines, lastEvent } = await appInMidRun();
    child.kill('SIGTERM');
    expect(await once(child, 'exit')).toEqual([0, null]);
    expect(lines().at(-1)).toBe('stop');
    expect(lastEvent()).toMatchObject({
      outcome: 'stopped',
      reason: 'Stopped by SIGTERM.',
      outputsAtZero: true,
    });
  },
);

test('the outputs go to zero even when the app is killed outright', async () => {
  const { child, lines, lastEvent } = await appInMidRun();
  child.kill('SIGKILL');
  await eventually(() =>
    expect(lastEvent()).toMatchObject({ type: 'ended', outcome: 'failed', outputsAtZero: true }),
  );
  expect(lines().at(-1)).toBe('stop');
});

test('a port that is taken, or is no port, is bad input', async () => {
  const workspace = scratchFolder();
  const server = await startServer({ workspace });
  onTestFinished(() => server.close());
  const app = (port: string) =>
    fluxbench('app', '--no-open', '--workspace', workspace, '--port', port);
  expect(await app(new URL(server.address).port)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('it is in use'),
  });
  expect(await app('70000')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('to 65535'),
  });
});

test('the example script goes from a template to a card for FEMM', async () => {
  const server = await startServer({ workspace: scratchFolder() });
  onTestFinished(() => server.close());
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [
    'examples/app-script.mjs',
    server.address,
  ]);
  expect(stderr).toMatch(/^200 Hz, 1.5 T: [\d.]+ W\/kg$/m);
  expect(stdout).toContain('<BHPoints>');
});

test('every request is documented', () => {
  const page = readFileSync('docs/app-protocol.md', 'utf8');
  expect(Object.keys(REQUESTS).filter((type) => !page.includes(`\`${type}\``))).toEqual([]);
});
