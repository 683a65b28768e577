import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { type Changes, writeTest } from '../../support/bench.js';
import { fluxbench, scratchFolder } from '../../support/cli.js';
import { expectWithinPercent } from '../../support/close.js';
import { projectPath } from '../../support/needs.js';

describe('check', () => {
  it('prints the plan, and the volts of the standard example of an Epstein pack', async () => {
    const specimen = {
      strips: 28,
      stripLengthMm: 280,
      massG: 500,
      densityKgPerM3: 7650,
      thicknessMm: 0.3,
    };
    const path = writeTest(scratchFolder(), {
      example: 'epstein',
      specimen,
      protocol: { bPeakT: [1.5] },
    });
    const { points, durationS } = (await fluxbench('check', path, '--json')).json();
    expectWithinPercent(points[0].secondaryV, (12.255 * Math.PI) / 2, 0.1);
    expect(durationS).toBeGreaterThan(1);
    expect((await fluxbench('check', path)).stdout).toMatch(
      /demagnetise at 50 Hz[^]*measure 50 Hz, B 1.5 T +19.\d/,
    );
  });

  it("predicts the current from H, or from a card's curve", async () => {
    const folder = scratchFolder();
    const amperes = (field: number) => (field * Math.PI * 0.055) / 100;
    const field = writeTest(folder, {
      protocol: { bPeakT: undefined, hPeakAPerM: [1000], biasAPerM: [200] },
    });
    expectWithinPercent(
      (await fluxbench('check', field, '--json')).json().points[0].currentA,
      amperes(1200),
      1e-6,
    );
    const card = join(folder, 'card.json');
    await fluxbench(
      'fit',
      projectPath('examples/data/m250-35a/catalogue.csv'),
      '--density-kg-per-m3',
      '7600',
      '--out',
      card,
    );
    const checked = await fluxbench(
      'check',
      writeTest(folder, { protocol: { bPeakT: [1.6, 1.8] } }),
      '--card',
      card,
      '--json',
    );
    expectWithinPercent(checked.json().points[0].currentA, amperes(4030), 2);
    expect(checked.stderr).toMatch(/1.8 T will probably be skipped/);
  });

  it.each<[Changes, RegExp]>([
    [
      { rig: { amplifier: { gain: 0.05 } } },
      /needs about 22 V of drive, more than the limit of 9 V/,
    ],
    [
      { protocol: { frequenciesHz: [1000] } },
      /secondary signal would reach 22 V on an input of 10 V/,
    ],
    [{ protocol: { bPeakT: [2.6] } }, /needs at least 206 A/],
    [{ options: { converters: { maxSampleRateHz: 1000 } } }, /takes 20 samples a period/],
  ])('refuses what the bench cannot do, and so does run: %j', async (changes, message) => {
    const folder = scratchFolder();
    for (const args of [['check'], ['run', '--out', join(folder, 'run')]]) {
      const { status, stderr } = await fluxbench(...args, writeTest(folder, changes));
      expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
    }
    expect(existsSync(join(folder, 'run'))).toBe(false);
  });
});

describe('init', () => {
  it.each(['ring', 'core', 'epstein', 'sst'])(
    'writes a commented test for %s that the bench can do',
    async (fixture) => {
      const folder = join(scratchFolder(), 'new');
      expect((await fluxbench('init', folder, '--fixture', fixture)).status).toBe(0);
      expect(readFileSync(join(folder, 'test.yaml'), 'utf8')).toMatch(/# nominal/);
      expect(await fluxbench('check', join(folder, 'test.yaml'))).toMatchObject({
        status: 0,
        stderr: '',
      });
    },
  );

  it('replaces a file only with --force', async () => {
    const folder = scratchFolder();
    await fluxbench('init', folder);
    expect(await fluxbench('init', folder, '--fixture', 'sst')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--force'),
    });
    expect((await fluxbench('init', folder, '--fixture', 'sst', '--force')).status).toBe(0);
  });
});
