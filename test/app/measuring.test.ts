import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { describe, expect, it } from 'vitest';
import { put, ringTest, watchedTest } from '../server/support/app.js';
import { type Operator, useBrowser } from './support/operator.js';

const { app, sitDown } = useBrowser();
const SLOW = { timeout: 300_000 };

async function open(operator: Operator, name: string, test: object) {
  const file = put(join(app.outside, name), stringify(test));
  await operator.button('Import test…').waitFor();
  await operator.page.locator('input[type=file]').setInputFiles(file);
  await operator.sees(`Opened ${name}`);
}

const journalOf = (run: string) => readFileSync(join(app.root, run, 'journal.jsonl'), 'utf8');

describe('an operator at the bench', SLOW, () => {
  it('goes from the first launch to a downloaded card', async (context) => {
    const operator = await sitDown(context);
    const { page } = operator;
    const name = '<img src=x>=1+1';
    await operator.fill({ Name: name, 'Peak B': '0.5:0.5:1.5', Frequencies: '50, 200' });
    await page.getByLabel('Simulate in real time').uncheck();
    await operator.sees('6 points');
    await operator.press('Start the run');
    await operator.benchSays('Finished · outputs at zero');
    expect(await operator.button(/in tolerance$/).count()).toBe(6);

    const { header, rows } = await operator.plotted('B(t)');
    expect(header).toBe('Series,Time (ms),B (T)');
    const [measured, target] = ['B', 'B target'].map((own) =>
      rows.filter(({ series }) => series === own),
    );
    expect(Math.max(...target.map(({ y }) => y))).toBeCloseTo(1.5, 2);
    measured.forEach(({ y }, i) => expect(y).toBeCloseTo(target[i].y, 2));

    // The area of the loop on the screen is the loss beside it: P = f·∮H dB/ρ.
    await operator.press('50 Hz, B 1 T: in tolerance');
    const loop = (await operator.plotted('Loop of point 2')).rows.filter(
      ({ series }) => series === '50 Hz, B 1 T',
    );
    const areaJPerM3 = loop.reduce((sum, { x, y }, i) => {
      const next = loop[(i + 1) % loop.length];
      return sum + ((x + next.x) / 2) * (next.y - y);
    }, 0);
    const shown = await operator.readout('Loss, with its 95 % uncertainty').innerText();
    expect(Number(/([\d.]+) ±/.exec(shown)![1]) / ((50 * areaJPerM3) / 7600)).toBeCloseTo(1, 2);

    await operator.press('See the results');
    const loss = await operator.plotted('Loss');
    expect(loss.header).toBe('Series,Peak B (T),Loss (W/kg),"Uncertainty, 95 % (W/kg)"');
    expect(loss.rows.filter(({ uncertainty }) => uncertainty > 0)).toHaveLength(6);
    await operator.sees(name);
    expect(await page.locator('img').count()).toBe(0);

    await operator.tab('Report');
    await operator.press('Write the report');
    await page.frameLocator('iframe').getByRole('heading', { name }).waitFor();

    await operator.press('Fit and export');
    await operator.field('Hysteresis').selectOption('play');
    await operator.press('Results', 'Fit a card');
    await page.getByRole('table', { name: 'Ranking' }).waitFor();
    await operator.tab('Predict');
    await operator.sees(/W\/kg/, operator.readout('Loss'));
    const predicted = Number(/[\d.]+/.exec(await operator.readout('Loss').innerText())![0]);
    expect(predicted / loss.rows[1].y).toBeCloseTo(1, 1);

    const tips = (await operator.plotted('Predicted loop')).rows.map(({ x }) => x);
    expect(Math.max(...tips) / Math.max(...loop.map(({ x }) => x))).toBeCloseTo(1, 1);

    await operator.press('Export to a solver');
    const card = await operator.download(operator.button('Download'));
    expect(card.name).toMatch(/-femm\.dat$/);
    expect(card.text).toMatch(/^<BeginBlock>[^]*<d_lam> = 0.35[^]*<EndBlock>/);
    expect(await page.getByLabel('The exported text').textContent()).toBe(card.text);
  });

  it('stops in mid-run, by the button and by Escape from a field in another view', async (context) => {
    const operator = await sitDown(context);
    const { test, lines } = watchedTest(app.root, { fault: 'slow' }, { repeats: 100 });
    test.rig.instrument.driver = '../drivers/lab.mjs';
    await open(operator, 'long.yaml', test);
    await operator.press('Start the run');
    await operator
      .button(/in tolerance$/)
      .first()
      .waitFor();
    await operator.press('STOP');
    await operator.benchSays('Stopped · outputs at zero');
    expect(lines().at(-1)).toBe('stop');
    const kept = await operator.button(/in tolerance$/).count();

    await operator.press('Resume the run');
    await operator
      .button(/in tolerance$/)
      .nth(kept)
      .waitFor();
    await operator.press('Set up');
    await operator.field('Height').press('Escape');
    await operator.benchSays('Stopped · outputs at zero');
    expect(lines().at(-1)).toBe('stop');
    expect(app.page.bench!.points.length).toBeGreaterThan(kept);
    expect(app.page.bench!.points.length).toBeLessThan(200);
  });

  it('reloads in mid-run, and then pauses, repeats a point and lets the run finish', async (context) => {
    const operator = await sitDown(context);
    const { page } = operator;
    const bPeakT = [0.2, 0.4, 0.6, 0.8, 1, 1.2];
    await open(
      operator,
      'paced.yaml',
      ringTest({ frequenciesHz: [15], bPeakT, demagnetisation: { enabled: false } }),
    );
    await operator.fill({ Name: 'Typed before the reload' });
    await operator.press('Start the run');
    await operator.button(/0.2 T: in tolerance$/).waitFor();
    await operator.press('Pause');
    await operator.benchSays('Paused');
    const { path, startedAt } = app.page.status!;
    const cells = await operator.button(/in tolerance$/).allInnerTexts();

    await page.reload();
    await operator.benchSays('Paused');
    expect(await operator.button(/in tolerance$/).allInnerTexts()).toEqual(cells);
    expect((await operator.plotted('H(t)')).rows.length).toBeGreaterThan(100);
    await operator.press(/0.2 T: in tolerance$/, 'Repeat point 1', 'Resume');
    await operator.benchSays('Measuring');

    await page.reload();
    await operator.benchSays('Finished · outputs at zero');
    expect(await operator.button(/in tolerance$/).count()).toBe(6);
    expect(app.page.status).toMatchObject({ path, startedAt });
    expect(journalOf(path).match(/"type":"point"/g)).toHaveLength(7);
    await page.keyboard.press('1');
    expect(await operator.field('Name').inputValue()).toBe('Typed before the reload');
  });

  it('calibrates a rotational tester, and sees the loci in both senses', async (context) => {
    const operator = await sitDown(context);
    const { page } = operator;
    await operator.tab('Rotational');
    await operator.fill({ 'Peak B': '1', Frequencies: '50', 'Axis ratios': '1' });
    await page.getByText('Temperature, tolerance and more').click();
    await operator.fill({ 'Samples per period': '512' });
    await page.getByLabel('Simulate in real time').uncheck();

    await operator.press('Calibrate', /^Alignment/, 'Start the calibration');
    await operator.sees('angle from x');
    await operator.press('Use in the test');
    const record = app.page.status!.path;
    await operator.press('To Set up', 'Start the run');
    await operator.button(/circle: in tolerance$/).waitFor();
    await operator.benchSays('Finished · outputs at zero');
    expect(app.page.bench!.test).toMatchObject({ rig: { calibration: record } });

    const { rows } = await operator.plotted('B loci');
    for (const [sense, sign] of [
      ['Counter-clockwise', 1],
      ['Clockwise', -1],
    ] as const) {
      const locus = rows.filter(({ series }) => series === sense);
      for (const { x, y } of locus) expect(Math.hypot(x, y)).toBeCloseTo(1, 1);
      expect(Math.sign(locus[0].x * locus[5].y - locus[0].y * locus[5].x)).toBe(sign);
    }
    // Coils that are out of true part the two senses by tens of per cent.
    const { lossClockwiseWPerKg, lossWPerKg } = app.page.bench!.points[0].result;
    expect(lossClockwiseWPerKg! / lossWPerKg!).toBeCloseTo(1, 1);
    await operator.press('See the results');
    await operator.plot('H loci').waitFor();
  });

  it('is asked to move each lead, and shown its wiring', async (context) => {
    const operator = await sitDown(context);
    const { test } = watchedTest(app.root, { needsOperator: true });
    test.rig.instrument.driver = '../drivers/lab.mjs';
    await open(operator, 'by-hand.yaml', test);
    await operator.press('Calibrate', 'Start the calibration');
    await operator.sees('short each pair of leads', operator.page.getByRole('alert'));
    await operator.page.reload();
    await operator.press('Continue');
    await operator.page.getByRole('img', { name: 'Wiring: loop-back' }).waitFor();
    await operator.sees('wire the drive output', operator.page.getByRole('alert'));
    await operator.page.keyboard.press('Escape');
    await operator.benchSays('Stopped · outputs at zero');
    expect(await operator.button('Continue').count()).toBe(0);
  });
});
