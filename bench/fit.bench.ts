import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { readMaterialData } from '../protocols/inputs/material-data.js';
import type { LossPoint } from '../src/material-data.js';
import { fitLoss } from '../src/models/loss/fit/fit.js';
import { lossPredictor } from '../src/models/loss/predict.js';
import { median, rms } from '../src/signal/samples.js';
import { projectPath } from '../test/support/needs.js';
import type { Figure } from './figure.js';
import { SHARED_DATA } from './folders.js';

const lossesIn = async (path: string): Promise<LossPoint[]> =>
  (await readMaterialData([path])).losses;

export async function measure(): Promise<Figure[]> {
  const figures = await onCatalogue();
  if (!existsSync(SHARED_DATA)) {
    console.error('../shared/data is absent, so only the catalogue is measured.');
    return figures;
  }
  return [...figures, ...(await onStator()), ...(await onN87()), ...(await onN27()), ...timings()];
}

/** Errors in per cent on `asked`, of a model fitted to `known`. */
async function errorsOf(known: LossPoint[], asked: LossPoint[], model?: string): Promise<number[]> {
  const predict = lossPredictor(await fitLoss(known, {}, { model }), {});
  const lossOf = (point: LossPoint): number => point.lossWPerKg ?? point.lossWPerM3 ?? NaN;
  return asked.map((point) => 100 * (lossOf(predict(point)) / lossOf(point) - 1));
}

async function rmsFigure(
  name: string,
  losses: LossPoint[],
  options: { isLeftOut?: (point: LossPoint) => boolean; model?: string; atMost?: number } = {},
): Promise<Figure> {
  const { isLeftOut, model, atMost } = options;
  const known = losses.filter((point) => !isLeftOut?.(point));
  const errors = await errorsOf(known, isLeftOut ? losses.filter(isLeftOut) : losses, model);
  const target = atMost === undefined ? undefined : { atMost };
  return { name: `${name}, ${model ?? 'default'}`, value: rms(errors), unit: '% rms', target };
}

async function onCatalogue(): Promise<Figure[]> {
  const losses = await lossesIn(projectPath('examples/data/m250-35a/catalogue.csv'));
  return [
    await rmsFigure('M250-35A catalogue', losses, { atMost: 2.5 }),
    await rmsFigure('M250-35A, 100 and 1000 Hz left out', losses, {
      isLeftOut: ({ frequencyHz }) => frequencyHz === 100 || frequencyHz === 1000,
      atMost: 3.5,
    }),
  ];
}

async function onStator(): Promise<Figure[]> {
  const losses = await lossesIn(`${SHARED_DATA}/no20-stator/results-by-frequency.xlsx`);
  const name = 'NO20 stator, 1000 to 2000 Hz from up to 400 Hz';
  const isLeftOut = ({ frequencyHz }: LossPoint): boolean => frequencyHz > 500;
  return [
    await rmsFigure('NO20 stator', losses, { atMost: 2.5 }),
    await rmsFigure('NO20 stator', losses, { model: 'smooth', atMost: 1.5 }),
    await rmsFigure(name, losses, { isLeftOut }),
    await rmsFigure(name, losses, { isLeftOut, model: 'smooth-two-term' }),
  ];
}

async function onN87(): Promise<Figure[]> {
  const known = await lossesIn(`${SHARED_DATA}/n87-triangular/fit.csv`);
  const asked = await lossesIn(`${SHARED_DATA}/n87-triangular/evaluate.csv`);
  const figureOf = async (model?: string, atMost?: number): Promise<Figure> => {
    const misses = Float64Array.from(await errorsOf(known, asked, model), Math.abs).sort();
    return {
      name: `N87, every duty from duty 0.5, ${model ?? 'default'}`,
      value: misses[Math.round(0.95 * (misses.length - 1))],
      unit: '%, 95th percentile',
      target: atMost === undefined ? undefined : { atMost },
    };
  };
  return [
    await figureOf(undefined, 10.39),
    await figureOf('surface', 8),
    await figureOf('steinmetz'),
  ];
}

async function onN27(): Promise<Figure[]> {
  const losses = await lossesIn(`${SHARED_DATA}/n27-magnet/n27.csv`);
  const errors = await errorsOf(losses, losses);
  const groups: [string, (point: LossPoint) => boolean][] = [
    ['all points', () => true],
    ['sines', ({ duty }) => duty === undefined],
    ['triangles', ({ duty, fallDuty }) => duty !== undefined && fallDuty === undefined],
    ['trapezoids', ({ fallDuty }) => fallDuty !== undefined],
    ...[25, 50, 70, 90].map((t): (typeof groups)[number] => [
      `${t} °C`,
      ({ temperatureC }) => temperatureC === t,
    ]),
  ];
  const isShaped = ({ duty }: LossPoint): boolean => duty !== undefined;
  return [
    ...groups.map(([name, isIn]) => ({
      name: `N27, one default fit: ${name}`,
      value: rms(errors.filter((_, i) => isIn(losses[i]))),
      unit: '% rms',
    })),
    await rmsFigure('N27, triangles and trapezoids from sines', losses, { isLeftOut: isShaped }),
    await rmsFigure('N27, 70 °C left out', losses, { isLeftOut: (p) => p.temperatureC === 70 }),
  ];
}

/** Each in a new process, as a user meets it, since a warm one is much quicker. */
function timings(): Figure[] {
  const secondsFor = (file: string): number => {
    const script = `
      const { readMaterialData } = await import('../protocols/inputs/material-data.ts');
      const { fitCard } = await import('../src/cards/fit-card.ts');
      const data = await readMaterialData([process.argv[1]]);
      const start = performance.now();
      await fitCard(data);
      console.log(String((performance.now() - start) / 1000));`;
    const args = [
      '--import',
      'tsx',
      '--input-type=module',
      '--eval',
      script,
      `${SHARED_DATA}/${file}`,
    ];
    const runs = [1, 2, 3].map(() =>
      execFileSync(process.execPath, args, { cwd: projectPath('bench') }),
    );
    return median(runs.map(Number));
  };
  return (
    [
      ['97 points (NO20 stator)', 'no20-stator/results-by-frequency.xlsx', 1],
      ['10,325 points (N27)', 'n27-magnet/n27.csv', 10],
    ] as const
  ).map(([name, file, atMost]) => ({
    name: `Default fit of ${name}`,
    value: secondsFor(file),
    unit: 's',
    target: { atMost },
  }));
}
