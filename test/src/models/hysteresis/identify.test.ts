import { describe, expect, it } from 'vitest';
import { MATERIALS } from '../../../../drivers/simulated/materials.js';
import { readMaterialData } from '../../../../protocols/inputs/material-data.js';
import { type Loop, loopEnergyJPerM3 } from '../../../../src/analysis/loop.js';
import { formatCard, parseCard } from '../../../../src/cards/card.js';
import { fitCard } from '../../../../src/cards/fit-card.js';
import type { MaterialData } from '../../../../src/material-data.js';
import { loopsOfReversalCurves } from '../../../../src/models/hysteresis/identify/reversal-curves.js';
import { modelOfLaw } from '../../../../src/models/hysteresis/laws/index.js';
import { predictLoop } from '../../../../src/models/hysteresis/predict.js';
import { tabulate } from '../../../../src/signal/samples.js';
import { expectWithinPercent } from '../../../support/close.js';
import { needShared } from '../../../support/needs.js';
import { trueResponse, underSine } from '../../../support/true-loss.js';
import { loopOf, RAYLEIGH, rayleighLaw, sine } from './support/laws.js';

const STEEL = MATERIALS['M250-35A'];

async function fitted(
  loops: MaterialData['loops'],
  model: string | string[],
  rest: Partial<MaterialData> = {},
) {
  const data = { losses: [], curves: [], sources: [], notes: [], warnings: [], loops, ...rest };
  const card = parseCard(formatCard(await fitCard(data, { model })), 'the card');
  return { ...card.hysteresis!, warnings: card.warnings };
}

function steelLoop(frequencyHz: number, peakT: number) {
  const { bT, hAPerM } = loopOf(STEEL.createModel(), sine(peakT));
  const dynamicAt = (i: number) => {
    const rate = -2 * Math.PI * frequencyHz * peakT * Math.sin((2 * Math.PI * i) / bT.length);
    return STEEL.eddy * rate + STEEL.excess * Math.sign(rate) * Math.sqrt(Math.abs(rate));
  };
  return { frequencyHz, bT, hAPerM: hAPerM.map((h, i) => h + dynamicAt(i)) };
}

/** The areas are those that the data's SOURCE.md states. */
const MEASURED = [
  {
    file: 'M130-27s.csv',
    areasJPerM3: [9.516, 35.862, 88.189],
    models: ['play', 'preisach', 'slope-table'],
  },
  { file: 'MnZn.csv', areasJPerM3: [0.2071, 1.1161, 3.4567, 4.6677], models: ['play', 'preisach'] },
];

describe.each(MEASURED)('on the concentric loops of $file', ({ file, areasJPerM3, models }) => {
  it.for(models)('%s gives each area within 3 %', async (model, context) => {
    const { loops } = await readMaterialData([
      needShared(context, `data/concentric-loops/${file}`),
    ]);
    const section = await fitted(loops, model);
    expect(section.loops).toHaveLength(areasJPerM3.length);
    section.loops.forEach(({ bPeakT, distancePercent }, i) => {
      const { energyJPerM3 } = predictLoop(section, { frequencyHz: 1, bPeakT });
      expectWithinPercent(energyJPerM3, areasJPerM3[i], 3);
      expect(distancePercent).toBeLessThan(4);
    });
  });
});

it('finds the parameters of a Jiles–Atherton material with no starting values', async () => {
  const truth = { msAPerM: 1.45e6, aAPerM: 90, kAPerM: 55, c: 0.2, alpha: 1.2e-4 };
  const loops = [0.6, 1.2, 1.7].map((peakT) =>
    loopOf(modelOfLaw({ model: 'jiles-atherton', ...truth }), sine(peakT)),
  );
  const { law } = await fitted(loops, 'jiles-atherton');
  for (const [key, value] of Object.entries(truth))
    expectWithinPercent(law[key as keyof typeof law] as unknown as number, value, 1);
});

describe('from sines at three frequencies', () => {
  const loops = [20, 100, 400].flatMap((f) => [0.3, 0.7, 1.1, 1.5].map((b) => steelLoop(f, b)));

  it.each(['thin-sheet', 'loss-surface'])('%s predicts a flux with minor loops', async (model) => {
    const section = await fitted(loops, model);
    const fluxAt = (share: number) =>
      Math.sin(2 * Math.PI * share) + 0.3 * Math.sin(14 * Math.PI * share + 1);
    const timeS = Array.from({ length: 1000 }, (_, i) => i / 1000 / 50);
    const bT = timeS.map((t) => fluxAt(50 * t));
    const { lossWPerM3, hPeakAPerM } = predictLoop(section, { frequencyHz: 50, timeS, bT });
    const truth = trueResponse('M250-35A', 50, fluxAt);
    expectWithinPercent(lossWPerM3, truth.lossWPerM3, 2);
    expectWithinPercent(hPeakAPerM, truth.hPeakAPerM, 4);
    if (section.dynamics?.model !== 'thin-sheet') return;
    expectWithinPercent(section.dynamics.eddy, STEEL.eddy, 2);
    expectWithinPercent(section.dynamics.exponent, 0.5, 2);
  });
});

it('follows a square loop into saturation, whose knee the tips do not show', async () => {
  const loops = [0.5, 1.2, 1.56].map((peakT) =>
    loopOf(MATERIALS.amorphous.createModel(), sine(peakT)),
  );
  const { distance, saturationT } = await fitted(loops, 'play');
  expect(distance.maxPercent).toBeLessThan(3);
  expectWithinPercent(saturationT, 1.56, 1);
});

it('takes the dynamic field from a loss table beside one slow loop', async () => {
  const losses = [50, 200, 800].flatMap((frequencyHz) =>
    [0.4, 0.8, 1.2, 1.5].map((bPeakT) => ({
      frequencyHz,
      bPeakT,
      lossWPerM3: underSine('M250-35A', frequencyHz, bPeakT).lossWPerM3,
    })),
  );
  const section = await fitted([steelLoop(0, 1.5)], ['play', 'bertotti'], { losses });
  expect(section.tableError?.maxPercent).toBeLessThan(3);
  const { lossWPerM3 } = predictLoop(section, { frequencyHz: 400, bPeakT: 1 });
  expectWithinPercent(lossWPerM3, underSine('M250-35A', 400, 1).lossWPerM3, 3);
});

describe('first-order reversal curves', () => {
  const { permeabilityHPerM, nu } = RAYLEIGH;
  const riseT = (travelAPerM: number) =>
    permeabilityHPerM * travelAPerM + (nu * travelAPerM ** 2) / 2;
  /** Of a Rayleigh material, back to 80 A/m. */
  const curves = [60, 30, 0, -20, -50, -80].map((fromAPerM): Loop => {
    const hAPerM = tabulate(81, (i) => fromAPerM + ((80 - fromAPerM) * i) / 80);
    const fromT = riseT(160) / 2 - riseT(80 - fromAPerM);
    return { hAPerM, bT: hAPerM.map((h) => fromT + riseT(h - fromAPerM)) };
  });

  it.each([1, -1])('are closed along the major loop, from the tip of sign %i', (sign) => {
    const signed = curves.map(({ hAPerM, bT }) => ({
      hAPerM: hAPerM.map((h) => sign * h),
      bT: bT.map((b) => sign * b),
    }));
    const areas = loopsOfReversalCurves(signed)?.map(loopEnergyJPerM3) ?? [];
    // The first is all but reversible, and is dropped.
    [50, 80, 100, 130, 160].forEach((swingAPerM, i) =>
      expectWithinPercent(areas[i], (nu * swingAPerM ** 3) / 6, 1),
    );
  });

  it('are told from branches of concentric loops, and from normal curves', () => {
    const branches = [0.5, 1, 1.5].map((peakT) => {
      const { hAPerM, bT } = steelLoop(0, peakT);
      return { hAPerM: hAPerM.subarray(128), bT: bT.subarray(128) };
    });
    expect(loopsOfReversalCurves(branches)).toBeUndefined();
    expect(loopsOfReversalCurves(curves.slice(0, 3))).toBeUndefined();
  });

  it('give the Everett function back', async () => {
    const { law } = await fitted(loopsOfReversalCurves(curves)!, 'preisach');
    const [found, truth] = [modelOfLaw(law), modelOfLaw(rayleighLaw())];
    for (const hAPerM of [80, -60, 45, -10, 20, -75]) {
      const [foundT, trueT] = [found, truth].map((model) => model.fluxDensityAt(hAPerM));
      found.moveTo(foundT);
      truth.moveTo(trueT);
      expect(Math.abs(foundT - trueT)).toBeLessThan(0.008);
    }
  });
});

it('says what the data cannot determine, and refuses what they cannot fit', async () => {
  const loops = [steelLoop(50, 1.5)];
  const section = await fitted(loops, 'play');
  expect(section.limits.join(' ')).toMatch(/fields of 50 Hz.*One loop says little/);
  expect(predictLoop(section, { frequencyHz: 400, bPeakT: 1.5 }).extrapolated).toBe(true);
  await expect(fitted(loops, 'thin-sheet')).rejects.toThrow(/two frequencies or more/);
  await expect(fitted(loops, 'loss-surface')).rejects.toThrow(/two frequencies or more/);
  await expect(fitted([], 'play')).rejects.toThrow(/needs measured loops/);
  const thick = { thicknessM: 2e-3, conductivitySPerM: 2e6 };
  await expect(fitted(loops, 'play', thick)).rejects.toThrow(/eddy currents alone/);
});
