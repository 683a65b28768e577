import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { writeCard } from '../../../protocols/cards/card-file.js';
import { fluxbench, scratchFolder } from '../../support/cli.js';
import { expectWithinPercent } from '../../support/close.js';
import { demoCard, demoLoss, lossGrid } from '../../support/demo-steel.js';

async function predictor(...of: Parameters<typeof demoCard>) {
  const card = join(scratchFolder(), 'card.json');
  await writeCard(card, await demoCard(...of));
  return (...args: (string | number)[]) => fluxbench('predict', card, ...args.map(String));
}

function fileWith(text: string): string {
  const path = join(scratchFolder(), 'input.csv');
  writeFileSync(path, text);
  return path;
}

/** DemoSteel's three terms at 50 Hz and 1 T, in W/m³, and the same for a symmetric triangle. */
const SINE = [5737.5, 956.25, 1352.3];
const TRIANGLE = SINE[0] + 0.810569 * SINE[1] + 0.912891 * SINE[2];

describe('predict', () => {
  it('gives the loss in both bases, with its parts', async () => {
    const predict = await predictor();
    const [point] = (await predict('--frequency-hz', 50, '--b-peak-t', 1, '--json')).json().points;
    expect(point).toMatchObject({ frequencyHz: 50, bPeakT: 1, extrapolated: false, warnings: [] });
    expectWithinPercent(point.lossWPerKg, 8046.1 / 7650, 0.001);
    expectWithinPercent(point.energyJPerM3, 8046.1 / 50, 0.001);
    const [hysteresis, eddy, excess] = SINE.map((loss) => expect.closeTo(loss, 1));
    expect(point.partsWPerM3).toEqual({ hysteresis, eddy, excess });
    expect((await predict('--frequency-hz', 50, '--b-peak-t', 1)).stdout).toMatch(
      /Hysteresis[^]*1\.052/,
    );
  });

  it('takes a table in its own order, where a duty means a triangle', async () => {
    const table = fileWith('f [Hz],B peak [T],duty\n400,0.5,0.3\n50,1,0.5\n');
    const out = join(scratchFolder(), 'losses.csv');
    const { points } = (
      await (
        await predictor()
      )('--points', table, '--out', out, '--json')
    ).json();
    expect(points[0]).toMatchObject({ frequencyHz: 400, duty: 0.3 });
    expectWithinPercent(points[1].lossWPerM3, TRIANGLE, 0.001);
    expect(readFileSync(out, 'utf8')).toMatch(
      /^frequencyHz,bPeakT,duty,lossWPerKg,.*\n400,0.5,0.3,/,
    );
  });

  it("gives its error against a table's own losses", async () => {
    const table = fileWith(`f [Hz],B [T],P [W/kg]\n50,1,${demoLoss(50, 1) / 1.1}\n`);
    const { error } = (await (await predictor())('--points', table, '--json')).json();
    expect(error.maxPercent).toBeCloseTo(10, 4);
  });

  it('takes a waveform, by the method asked for, and warns of a bias', async () => {
    const predict = await predictor();
    const waveform = (bias: number) => {
      const rows = Array.from(
        { length: 101 },
        (_, i) => `${i / 5000},${bias + 1 - Math.abs(i - 50) / 25}`,
      );
      return fileWith(`t [s],B [T]\n${rows.join('\n')}\n`);
    };
    const pointOf = async (...args: string[]) =>
      (await predict('--json', '--waveform', ...args)).json().points[0];
    expectWithinPercent((await pointOf(waveform(0))).lossWPerM3, TRIANGLE, 0.001);
    const byCoefficient = await pointOf(waveform(0), '--method', 'waveform-coefficient');
    expectWithinPercent(byCoefficient.lossWPerM3, (8046.1 * Math.PI) / 4, 0.001);
    expect((await pointOf(waveform(0.5))).warnings.join()).toMatch(/DC bias of 0.5 T/);
  });

  it('flags what lies outside the data, the empty corner of a table included', async () => {
    const losses = lossGrid().filter(({ frequencyHz, bPeakT }) => frequencyHz < 500 || bPeakT <= 1);
    const predict = await predictor({ losses });
    const isFlagged = async (f: number, b: number, ...more: (string | number)[]) =>
      (await predict('--frequency-hz', f, '--b-peak-t', b, '--json', ...more)).json().points[0]
        .extrapolated;
    expect([await isFlagged(70, 1.5), await isFlagged(1000, 1), await isFlagged(600, 1.1)]).toEqual(
      [false, false, false],
    );
    expect([await isFlagged(20, 1), await isFlagged(50, 1.7), await isFlagged(1000, 1.4)]).toEqual([
      true,
      true,
      true,
    ]);
    expect(await isFlagged(800, 0.5, '--duty', 0.05)).toBe(true);
    expect(await isFlagged(50, 1, '--temperature-c', 120)).toBe(true);
  });

  it('refuses another frequency than the only one fitted', async () => {
    const predict = await predictor({ losses: lossGrid(demoLoss, [50]) }, 'single-frequency');
    const [point] = (await predict('--frequency-hz', 50, '--b-peak-t', 1.1, '--json')).json()
      .points;
    expectWithinPercent(point.lossWPerKg, demoLoss(50, 1.1), 0.2);
    const other = await predict('--frequency-hz', 400, '--b-peak-t', 1);
    expect([other.status, other.stdout]).toEqual([2, '']);
    expect(other.stderr).toMatch(/fitted at 50 Hz alone/);
  });

  it.each([
    [['--frequency-hz', 50], /Say what to predict/],
    [['--frequency-hz', 50, '--b-peak-t', -1], /above zero/],
    [['--frequency-hz', 50, '--b-peak-t', 1, '--duty', 50], /is no waveform/],
    [['--points', 'a.csv', '--waveform', 'b.csv'], /cannot be used with/],
  ])('refuses %j', async (args, message) => {
    const { status, stderr } = await (await predictor())(...args);
    expect(status).toBe(2);
    expect(stderr).toMatch(message);
  });
});
