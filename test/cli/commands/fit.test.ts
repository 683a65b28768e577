import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fluxbench, scratchFolder } from '../../support/cli.js';
import { expectWithinPercent } from '../../support/close.js';
import { needShared, projectPath } from '../../support/needs.js';

const CATALOGUE = projectPath('examples/data/m250-35a/catalogue.csv');

describe('fit', () => {
  it('prints the ranking, the intervals, the worst points and how far to trust the card', async () => {
    const out = join(scratchFolder(), 'card.json');
    const { status, stdout, stderr } = await fluxbench('fit', CATALOGUE, '--out', out);
    expect(status).toBe(0);
    for (const text of ['Ranking', 'chosen', '95 % from', 'Worst points', 'inside the range']) {
      expect(stdout).toContain(text);
    }
    expect(stderr).toContain('40 loss points');
    const card = JSON.parse(readFileSync(out, 'utf8'));
    expect(card).toMatchObject({ formatVersion: 1, sources: [{ file: 'catalogue.csv' }] });
    expect(card.curve.points).toContainEqual({ hAPerM: 107, bT: 1, origin: 'measured' });
  });

  it.each([
    [['--band-edges-hz', '150'], 'steinmetz-bands'],
    [['--band-edges-hz', '150', '--model', 'bertotti'], 'steinmetz-bands'],
    [['--relative-permeability', '4000', '--model', 'jordan'], 'bertotti-skin'],
  ])('refuses %j, which no fitted model would read', async (flags, model) => {
    const out = join(scratchFolder(), 'card.json');
    const { status, stderr } = await fluxbench('fit', CATALOGUE, '--out', out, ...flags);
    expect([status, existsSync(out)]).toEqual([2, false]);
    expect(stderr).toContain(`--model ${model}`);
  });

  it('prints one JSON document', async () => {
    const out = join(scratchFolder(), 'card.json');
    const result = await fluxbench('fit', CATALOGUE, '--out', out, '--model', 'jordan', '--json');
    const { model, parameters, error } = result.json();
    expect(model).toBe('jordan');
    expectWithinPercent(parameters.kh, 2.04869e-2, 0.001);
    expect(error).toEqual({ rmsPercent: expect.closeTo(13.78), maxPercent: expect.closeTo(26.65) });
  });

  it('separates the loss, given the sheet', async () => {
    const result = await fluxbench(
      ...['fit', CATALOGUE, '--out', join(scratchFolder(), 'card.json'), '--json'],
      ...['--model', 'separation', '--density-kg-per-m3', '7600', '--thickness-mm', '0.35'],
      ...['--resistivity-ohm-m', '50e-8', '--cross-section-mm2', '10.5'],
    );
    const row = result.json().separation.find(({ bPeakT }: { bPeakT: number }) => bPeakT === 1);
    expectWithinPercent(row.classicalJPerM3, 1007.5 / 50, 0.01);
    expect(row.v0APerM).toBeGreaterThan(0);
  });

  it('refuses a table too small for the model in one line, and writes nothing', async () => {
    const [table, out] = ['small.csv', 'card.json'].map((name) => join(scratchFolder(), name));
    writeFileSync(table, 'f [Hz],B [T],P [W/kg]\n50,1,1\n50,1.5,2.4\n100,1,2.5\n');
    const { status, stdout, stderr } = await fluxbench(
      'fit',
      table,
      '--out',
      out,
      '--model',
      'bertotti',
    );
    expect([status, stdout, existsSync(out)]).toEqual([2, '', false]);
    expect(stderr).toMatch(
      /\nerror: The bertotti model needs at least 5 loss points, and the data have 3\..*\n$/,
    );
  });

  it('replaces a file only with --force', async () => {
    const out = join(scratchFolder(), 'card.json');
    writeFileSync(out, 'mine');
    const args = ['fit', CATALOGUE, '--out', out, '--model', 'jordan'];
    expect((await fluxbench(...args)).status).toBe(2);
    expect(readFileSync(out, 'utf8')).toBe('mine');
    expect((await fluxbench(...args, '--force')).status).toBe(0);
  });
});

describe('fit and export', () => {
  it('take a run at one frequency to FEMM with no further flag', async () => {
    const [run, card, block] = ['run', 'card.json', 'sst.dat'].map((name) =>
      join(scratchFolder(), name),
    );
    expect((await fluxbench('run', projectPath('examples/sst.yaml'), '--out', run)).status).toBe(0);
    expect((await fluxbench('fit', run, '--out', card)).stdout).toMatch(/one frequency/);
    expect((await fluxbench('export', card, '--format', 'femm', '--out', block)).status).toBe(0);
    expect(readFileSync(block, 'utf8')).toContain('<Sigma> = 0\n<d_lam> = 0.3\n');
  });

  it('take the NO20 stator and its DC curve to FEMM with no further flag', async (context) => {
    const folder = needShared(context, 'data/no20-stator');
    const [card, block] = ['card.json', 'no20.dat'].map((name) => join(scratchFolder(), name));
    const inputs = [`${folder}/results-by-frequency.xlsx`, `${folder}/dc-curve.xlsx`];
    expect((await fluxbench('fit', ...inputs, '--out', card)).status).toBe(0);
    const args = ['export', card, '--format', 'femm', '--out', block];
    const bare = await fluxbench(...args);
    expect(bare.status).toBe(0);
    expect(bare.stdout).toMatch(/Error: [\d.]+ % rms/);
    expect(bare.stderr).toMatch(/eddy term is left out.*--thickness-mm adds it/);
    // The tester's own tip of the DC curve: 1.62913 T at 3821.33 A/m.
    expect(readFileSync(block, 'utf8')).toContain('\t1.62913\t3821.33\n');

    expect((await fluxbench(...args, '--thickness-mm', '0.2')).status).toBe(2);
    expect((await fluxbench(...args, '--thickness-mm', '0.2', '--force')).status).toBe(0);
    expect(readFileSync(block, 'utf8')).toContain('<d_lam> = 0.2\n');
  });

  it("take a tester's DC loop to Modelica with its energy", async (context) => {
    const [card, record] = ['card.json', 'no20.mo'].map((name) => join(scratchFolder(), name));
    await fluxbench('fit', needShared(context, 'data/no20-stator/dc-loop.xlsx'), '--out', card);
    const args = ['export', card, '--format', 'modelica', '--out', record];
    expect((await fluxbench(...args)).status).toBe(2);
    expect(existsSync(record)).toBe(false);
    expect((await fluxbench(...args, '--resistivity-ohm-m', '59e-8')).status).toBe(0);
    const [rising, falling] = [...readFileSync(record, 'utf8').matchAll(/\[([^\]]*)\]/g)].map(
      ([, table]) => {
        const rows = table.split(';').map((row) => row.split(',').map(Number));
        return rows
          .slice(1)
          .reduce((sum, [h, j], i) => sum + ((h + rows[i][0]) / 2) * (j - rows[i][1]), 0);
      },
    );
    expectWithinPercent(rising - falling, 49.477461e-3 * 7600, 0.5);
  });
});
