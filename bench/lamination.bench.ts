import { existsSync } from 'node:fs';
import { readMaterialData } from '../protocols/inputs/material-data.js';
import { simulateFile } from '../protocols/simulation/simulate-file.js';
import { loopEnergyJPerM3 } from '../src/analysis/loop.js';
import { simulateCard } from '../src/cards/across-sheet.js';
import type { Card } from '../src/cards/card.js';
import { fitCard } from '../src/cards/fit-card.js';
import type { LossPoint } from '../src/material-data.js';
import type { Lamination } from '../src/models/lamination/description.js';
import { FractionalField } from '../src/models/lamination/laws/fractional.js';
import { simulatePoint } from '../src/models/lamination/simulate.js';
import { solveLeastSquares } from '../src/models/least-squares.js';
import { median, rms } from '../src/signal/samples.js';
import { projectPath } from '../test/support/needs.js';
import type { Figure } from './figure.js';
import { SHARED_DATA } from './folders.js';
import { FullHistoryField, lastLoopJPerM3, M105_30P } from './lamination/full-history.js';

const NO20 = `${SHARED_DATA}/no20-stator`;
const FRACTIONAL = { model: 'fractional', order: 0.98, coefficient: 0.0065 } as const;

/** What the extended model of Orosz and others (2023), Table 1, gives for the rows of lamination.csv. */
const PAPER_W_PER_KG = [
  0.01, 0.093, 0.22, 0.55, 0.05, 0.616, 1.49, 3.98, 0.12, 1.5, 3.66, 9.96, 0.23, 2.85, 6.87, 18.4,
];

export async function measure(): Promise<Figure[]> {
  const figures = [...(await accuracy()), ...(await onM250()), ...fractionalCost()];
  figures.push(
    timing('M105-30P, Jiles–Atherton and fractional', 1.7, { ...M105_30P, dynamics: FRACTIONAL }),
  );
  if (existsSync(NO20)) return [...figures, ...(await onStator())];
  console.error('../shared/data is absent, so the NO20 stator is left out.');
  return figures;
}

async function accuracy(): Promise<Figure[]> {
  const linear = await simulateFile(projectPath('examples/lamination-linear.yaml'));
  const fractional = await simulateFile(projectPath('examples/lamination-fractional.yaml'));
  const misses = linear.points.map((p) => p.lossWPerM3 / (p.closedFormsWPerM3.linearSkin ?? NaN));
  const balances = [...linear.points, ...fractional.points].map(
    ({ loop, partsWPerM3, frequencyHz }) => {
      const area = loopEnergyJPerM3({
        hAPerM: Float64Array.from(loop.hAPerM),
        bT: Float64Array.from(loop.bT),
      });
      return (partsWPerM3.hysteresis + partsWPerM3.eddy + partsWPerM3.excess) / frequencyHz / area;
    },
  );
  const worst = (name: string, ratios: number[], atMost: number): Figure => ({
    name,
    value: 100 * Math.max(...ratios.map((ratio) => Math.abs(ratio - 1))),
    unit: '% at worst',
    target: { atMost },
  });
  return [
    worst('Linear sheet against the closed form, 50 Hz to 100 kHz', misses, 0.2),
    worst("Local losses against the loop's area, both examples", balances, 0.5),
  ];
}

const lossOf = (point: LossPoint): number => point.lossWPerKg ?? NaN;
const predictionsOf = (card: Card, points: LossPoint[]): number[] =>
  points.map((point) => lossOf(simulateCard(card, point)));

function rmsFigure(name: string, model: number[], points: LossPoint[], atMost?: number): Figure {
  const value = 100 * rms(model.map((loss, i) => loss / lossOf(points[i]) - 1));
  return { name, value, unit: '% rms', target: atMost === undefined ? undefined : { atMost } };
}

/** The paper's 5.8 % comes from its printed table, where 5 Hz has one or two digits. */
async function onM250(): Promise<Figure[]> {
  const data = await readMaterialData([projectPath('examples/data/m250-35a/lamination.csv')]);
  const { losses } = data;
  const card = await fitCard(data, {
    model: 'lamination',
    thicknessM: 0.35e-3,
    densityKgPerM3: 7600,
  });
  const model = predictionsOf(card, losses);
  const printed = model.map((loss, i) => {
    const digits = String(PAPER_W_PER_KG[i]).split('.')[1].length;
    return Number(loss.toFixed(loss < 10 ? Math.max(2, digits) : digits));
  });
  const above5Hz = <T>(values: T[]): T[] => values.filter((_, i) => losses[i].frequencyHz > 5);
  const paperAbove5Hz = rmsFigure(
    "M250-35A, 50 to 200 Hz: the paper's model",
    above5Hz(PAPER_W_PER_KG),
    above5Hz(losses),
  );
  return [
    rmsFigure("M250-35A, 16 points: the paper's model, as printed", PAPER_W_PER_KG, losses),
    rmsFigure('M250-35A, 16 points: fitted, rounded to the same digits', printed, losses, 5.8),
    rmsFigure('M250-35A, 16 points: fitted, not rounded', model, losses),
    rmsFigure(
      'M250-35A, 16 points: the least for W = a + b·√f + c·f, free at each B',
      bestSeparationOf(losses),
      losses,
    ),
    paperAbove5Hz,
    rmsFigure(
      'M250-35A, 50 to 200 Hz: fitted, not rounded',
      above5Hz(model),
      above5Hz(losses),
      Number(paperAbove5Hz.value.toFixed(1)),
    ),
  ];
}

/** Three terms that are not negative, for each flux density on its own. */
function bestSeparationOf(losses: LossPoint[]): number[] {
  const lossAt = ([a, b, c]: Float64Array, { frequencyHz: f }: LossPoint): number =>
    f * (a + b * Math.sqrt(f) + c * f);
  return losses.map((point) => {
    const row = losses.filter(({ bPeakT }) => bPeakT === point.bPeakT);
    const { values } = solveLeastSquares({
      unknowns: [1e-2, 1e-4, 1e-5].map((start) => ({ start, min: 0 })),
      residualsAt: (terms) => Float64Array.from(row, (at) => lossAt(terms, at) / lossOf(at) - 1),
    });
    return lossAt(values, point);
  });
}

async function onStator(): Promise<Figure[]> {
  const data = await readMaterialData(
    ['results-by-frequency', 'dc-curve'].map((name) => `${NO20}/${name}.xlsx`),
  );
  const isSlow = ({ frequencyHz = 0 }: { frequencyHz?: number }): boolean => frequencyHz < 500;
  const known = { ...data, losses: data.losses.filter(isSlow), curves: data.curves.filter(isSlow) };
  const asked = data.losses.filter((point) => !isSlow(point));
  const properties = { thicknessM: 0.2e-3, conductivitySPerM: 1 / 59e-8 };
  const name = 'NO20 stator, 1000 to 2000 Hz from up to 400 Hz';
  const chosen = await fitCard(known, { ...properties, model: 'lamination' });
  const { model, sheet, material, dynamics } = chosen.lamination ?? {};
  if (!sheet || !dynamics || material?.model !== 'normal-curve')
    throw new Error('The fit gave no curve.');
  const figures = [
    rmsFigure(`${name}, the law chosen (${model})`, predictionsOf(chosen, asked), asked, 8.9),
  ];
  for (const law of ['viscous', 'dynamic-preisach', 'fractional', 'excess-1']) {
    const card = await fitCard(known, { ...properties, model: ['jordan', `lamination-${law}`] });
    figures.push(rmsFigure(`${name}, lamination-${law}`, predictionsOf(card, asked), asked));
  }
  const { hysteresis } = await fitCard(await readMaterialData([`${NO20}/dc-loop.xlsx`]), {
    model: 'play',
  });
  if (!hysteresis) throw new Error('The fit gave no play model.');
  const viscous = { model: 'viscous', r0: 20, gamma: 1.5, saturationT: 2 } as const;
  return [
    ...figures,
    timing('NO20, curve with hysteresis and Model 2', 1, { sheet, material, dynamics }),
    timing('NO20, play and viscous', 1, { sheet, material: hysteresis.law, dynamics: viscous }),
  ];
}

/** Of the processor, so that other programs count for little. The first run compiles the code. */
function timesMs(work: () => unknown, runs: number): number[] {
  return Array.from({ length: runs }, () => {
    const start = process.cpuUsage();
    work();
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1000;
  });
}

function timing(name: string, peak: number, lamination: Lamination): Figure {
  const medians = [50, 1000, 10_000].map((frequencyHz) =>
    median(timesMs(() => simulatePoint(lamination, { imposed: 'mean-b', frequencyHz, peak }), 9)),
  );
  return {
    name: `One point, the slowest of 50, 1000 and 10,000 Hz at ${peak} T: ${name}`,
    value: Math.max(...medians),
    unit: 'ms',
    target: { atMost: 100 },
  };
}

function fractionalCost(): Figure[] {
  const STEPS = [1024, 4096, 16_384];
  const [[modes, growth], [history, itsGrowth]] = [FractionalField, FullHistoryField].map(
    (Field): [Figure[], number] => {
      const label = Field === FractionalField ? 'relaxation modes' : 'full-history sum';
      const figures = STEPS.map((steps) => {
        const runs = Field === FractionalField ? 7 : 1;
        const times = timesMs(
          () => lastLoopJPerM3((scales) => new Field(FRACTIONAL, scales), steps),
          runs,
        );
        return {
          name: `Fractional law, 3 periods of ${steps} steps: ${label}`,
          value: Math.min(...times),
          unit: 'ms',
        };
      });
      return [figures, figures[2].value / figures[0].value];
    },
  );
  const nLogN = (steps: number): number => 3 * steps * Math.log(3 * steps);
  const name = 'Fractional law, cost of 16 times the steps';
  const atMost = Number((nLogN(STEPS[2]) / nLogN(STEPS[0])).toFixed(1));
  return [
    ...modes,
    ...history,
    {
      name: `${name}: relaxation modes, against n·log n`,
      value: growth,
      unit: 'times',
      target: { atMost },
    },
    { name: `${name}: full-history sum`, value: itsGrowth, unit: 'times' },
  ];
}
