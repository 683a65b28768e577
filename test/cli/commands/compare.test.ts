import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { writeCard } from '../../../protocols/cards/card-file.js';
import { fluxbench, scratchFolder } from '../../support/cli.js';
import { demoCard, demoLoss, lossGrid } from '../../support/demo-steel.js';
import { needShared, projectPath } from '../../support/needs.js';

type Point = Record<'frequencyHz' | 'bPeakT' | 'temperatureC' | 'buildingFactor', number>;

async function factorsOf(specimen: string, reference: string) {
  const points: Point[] = (await fluxbench('compare', specimen, reference, '--json')).json().points;
  return (f: number, b: number, t?: number) =>
    points.find((p) => p.frequencyHz === f && Math.abs(p.bPeakT - b) < 0.02 && p.temperatureC === t)
      ?.buildingFactor;
}

function tableOf(unit: string, factor: number, frequenciesHz: number[], fluxT: number[]): string {
  const path = join(scratchFolder(), 'table.csv');
  const rows = lossGrid(demoLoss, frequenciesHz, fluxT).map(
    (point) => `${point.frequencyHz},${point.bPeakT},${factor * point.lossWPerKg!}`,
  );
  writeFileSync(path, `f [Hz],B [T],P [${unit}]\n${rows.join('\n')}\n`);
  return path;
}

async function cardFile(factor: number): Promise<string> {
  const path = join(scratchFolder(), 'card.json');
  await writeCard(path, await demoCard({ losses: lossGrid((f, b) => factor * demoLoss(f, b)) }));
  return path;
}

describe('compare', () => {
  it('gives the NO20 stator 1.64 and 1.46 times its datasheet at 1 T', async (context) => {
    const folder = needShared(context, 'data/no20-stator');
    const at = await factorsOf(
      `${folder}/results-by-frequency.xlsx`,
      `${folder}/datasheet-loss.xlsx`,
    );
    expect(at(50, 1)).toBeCloseTo(1.64, 1.7);
    expect(at(400, 1)).toBeCloseTo(1.46, 1.7);
    expect(at(2000, 1)).toBeUndefined();
  });

  it("gives the increases in Kuczmann and Orosz's Table 2", async () => {
    const folder = projectPath('examples/data/m250-35a');
    const at = await factorsOf(`${folder}/stator.csv`, `${folder}/catalogue.csv`);
    expect(at(50, 1, 20)).toBeCloseTo(1.47);
    expect(at(200, 0.2, 20)).toBeCloseTo(2.15);
  });

  it('interpolates a card, across units, and leaves out what it does not cover', async () => {
    const table = tableOf('W/m3', 1.3 * 7650, [70, 5000], [0.6, 1.1]);
    const { stdout, stderr } = await fluxbench('compare', table, await cardFile(1));
    expect(stdout).toContain('interpolated');
    expect(stdout).toContain('Building factor: 1.30 on average over 2 points, from 1.30 to 1.30');
    expect(stderr).toMatch(/outside the reference's data.*2 of 4 points/);
  });

  it('takes two cards, or a reference of one point', async () => {
    const card = await cardFile(1.5);
    expect((await factorsOf(card, await cardFile(1.2)))(200, 1)).toBeCloseTo(1.25, 6);
    expect((await factorsOf(card, tableOf('W/kg', 1, [50], [1.5])))(50, 1.5)).toBeCloseTo(1.5, 6);
  });

  it('refuses data that do not overlap, or that take a density to join', async () => {
    const perKg = tableOf('W/kg', 1, [50], [1]);
    const apart = await fluxbench('compare', perKg, tableOf('W/kg', 1, [400], [1]));
    expect([apart.status, apart.stdout]).toEqual([2, '']);
    expect(apart.stderr).toMatch(/no operating point in common/);
    const mixed = await fluxbench('compare', perKg, tableOf('W/m3', 7650, [50], [1]));
    expect(mixed.stderr).toMatch(/error: .*--density-kg-per-m3/);
  });
});
