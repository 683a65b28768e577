import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { fluxbench } from '../support/cli.js';
import { Page, ringTest, useApp, watchedTest } from './support/app.js';

const app = useApp();
const eventually = (check: () => unknown) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

describe('a run', () => {
  test('is watched, paused, repeated, stopped and resumed, and outlives its page', async () => {
    const { test: draft, lines } = watchedTest(
      app.root,
      { fault: 'slow' },
      { bPeakT: [0.25, 0.5, 0.75, 1] },
    );
    const first = await Page.open(app.server.address);
    const { path } = await first.ask('run.start', { test: draft, name: '../my ring' });
    expect(path).toBe('runs/my ring');
    await expect(app.page.ask('run.start', { test: draft })).rejects.toMatchObject({
      kind: 'busy',
    });

    await first.until(() => first.bench?.points.length);
    await first.ask('run.pause');
    await first.until(() => first.status?.state === 'paused');
    expect(lines().at(-1)).toBe('stop');
    await first.close();

    const second = await Page.open(app.server.address);
    expect(second.bench).toMatchObject({ status: { state: 'paused', path }, grid: { length: 4 } });
    expect(second.bench?.points).toEqual(first.bench?.points);
    expect(second.bench?.live?.axes[0].bT.length).toBe(512);
    await expect(second.ask('run.repeat', { index: 3 })).rejects.toThrow(/has not been measured/);
    await second.ask('stop');
    expect(await second.ended()).toEqual({
      outcome: 'stopped',
      reason: 'Stopped by the operator.',
      outputsAtZero: true,
    });
    expect((await second.ask('files')).runs).toMatchObject([
      { path, outcome: 'stopped', plannedPoints: 4 },
    ]);

    await second.ask('run.resume', { path });
    await second.ask('run.repeat', { index: 0 });
    expect((await second.ended()).outcome).toBe('finished');
    const waveforms = () => readdirSync(join(app.root, path, 'waveforms'));
    expect(waveforms()).toHaveLength(5);
    await second.ask('run.repeat', { index: 1 });
    await second.ended();
    expect(waveforms()).toHaveLength(6);

    const stored = (await fluxbench('analyze', join(app.root, path), '--json')).json().points;
    const shown = second.bench!.points.toSorted((a, b) => a.index - b.index);
    expect(stored).toMatchObject(
      shown.map(({ result: { lossWPerKg, lossUncertaintyWPerKg } }) => ({
        lossWPerKg,
        lossUncertaintyWPerKg,
      })),
    );
    expect(shown.map(({ loop }) => Math.max(...loop!.bT))).toEqual(
      [0.25, 0.5, 0.75, 1].map((peak) => expect.closeTo(peak, 1)),
    );
  });

  test('ends on a live frame that lies on its target, with the current of its field', () => {
    const { axes, spectrumPercent, history, tolerance, currentPeakA } = app.page.messages
      .flatMap((message) =>
        message.type === 'live' && message.live.index === 1 ? message.live : [],
      )
      .at(-1)!;
    const [{ bT, hAPerM, target }] = axes;
    expect(Math.max(...bT.map((value, i) => Math.abs(value - target![i])))).toBeLessThan(0.005);
    expect(spectrumPercent[0]).toBe(100);
    expect(Math.hypot(...spectrumPercent.slice(1))).toBeCloseTo(history.at(-1)!.thdPercent!, 1);
    expect(tolerance.peakPercent).toBe(0.1);
    // 100 turns on a mean diameter of 55 mm.
    expect(currentPeakA).toBeCloseTo(
      (Math.max(...hAPerM.map(Math.abs)) * Math.PI * 0.055) / 100,
      3,
    );
  });

  test('that the bench cannot do, or that is stopped at once, leaves nothing', async () => {
    const { page } = app;
    await expect(
      page.ask('run.start', { test: ringTest({ bPeakT: [9] }), name: 'never' }),
    ).rejects.toThrow(/cannot do 1 of 1/);
    const { test: draft, lines } = watchedTest(app.root);
    const started = page.ask('run.start', { test: draft, name: 'never' });
    await page.ask('stop');
    await expect(started).rejects.toMatchObject({ kind: 'cancelled' });
    expect(lines()).not.toContain('play');
    expect(readdirSync(join(app.root, 'runs'))).not.toContain('never');
  });
});

describe('the outputs', () => {
  async function stuckRun(options: object) {
    const watched = watchedTest(app.root, { atPlay: 5, fault: 'wait', ...options });
    await app.page.ask('run.start', { test: watched.test });
    await eventually(() => expect(watched.lines().at(-1)).toBe('stuck'));
    return watched;
  }

  test("end at zero when the bench's process is killed", async () => {
    const { lines, pid } = await stuckRun({});
    process.kill(pid(), 'SIGKILL');
    expect(await app.page.ended()).toMatchObject({ outcome: 'failed', outputsAtZero: true });
    expect(lines().slice(-3)).toEqual(['stuck', expect.stringMatching(/^open/), 'stop']);
  });

  test('end at zero on STOP when a driver has frozen that process', async () => {
    const { lines } = await stuckRun({ fault: 'freeze' });
    await app.page.ask('stop');
    expect((await app.page.ended()).outputsAtZero).toBe(true);
    expect(lines().at(-1)).toBe('stop');
  });

  test('are not said to be at zero when the bench cannot be reached again', async () => {
    const { pid } = await stuckRun({ opensOnce: true });
    process.kill(pid(), 'SIGKILL');
    expect(await app.page.ended()).toMatchObject({
      outputsAtZero: false,
      reason: expect.stringMatching(/switch the amplifier off now.*device is gone/),
    });
  });
});

describe('a calibration', () => {
  test('asks the operator at each wiring, and gives a record that a test can name', async () => {
    const { page } = app;
    const { test: draft, lines } = watchedTest(app.root, { needsOperator: true });
    const { procedures } = await page.ask('calibration.procedures', { test: draft });
    const { path } = await page.ask('calibration.start', { test: draft, procedure: 'channels' });
    const asked = [];
    while (await page.until(() => page.status?.prompt ?? page.status?.ending)) {
      const { prompt } = page.status!;
      if (prompt === undefined) break;
      expect(lines().at(-1)).toBe('stop');
      asked.push({ wiring: prompt.wiring, instruction: prompt.question });
      await page.ask('answer', { prompt: prompt.id });
      await page.until(() => page.status?.prompt?.id !== prompt.id);
      await expect(page.ask('answer', { prompt: prompt.id })).rejects.toThrow(/no longer open/);
    }
    expect(page.status?.ending?.outcome).toBe('finished');
    expect(procedures.find(({ name }) => name === 'channels')?.steps).toMatchObject(asked);
    expect(await page.ask('calibration.open', { path })).toEqual(page.status?.calibration);
    expect((await page.ask('files')).calibrations).toMatchObject([{ path }]);
    draft.rig.calibration = [path];
    expect((await page.ask('test.check', { test: draft })).errors).toEqual([]);
  });

  test('stops at a question, and leaves no record', async () => {
    const { page } = app;
    const { test: draft } = watchedTest(app.root, { needsOperator: true });
    await page.ask('calibration.start', { test: draft, procedure: 'channels', name: 'never' });
    await page.until(() => page.status?.prompt);
    await page.ask('stop');
    expect(await page.ended()).toMatchObject({ outcome: 'stopped', outputsAtZero: true });
    expect(page.status?.prompt).toBeUndefined();
    expect(readdirSync(join(app.root, 'calibrations'))).not.toContain('never.json');
  });
});
