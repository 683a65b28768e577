import { MATERIALS } from '../drivers/simulated/materials.js';
import { calibrate } from '../protocols/calibration/calibrate.js';
import { MOST_DC_FLUX_T } from '../protocols/engine/steps/verdict.js';
import { Random } from '../src/signal/random.js';
import type { Figure } from './figure.js';
import {
  type Changes,
  LESS_GAIN,
  rotationalTest,
  THREE_PHASES,
  trial,
  type Trial,
  trueLossWPerM3,
  trueRipplePercent,
} from './rotational/trial.js';

const DENSITY_KG_PER_M3 = 7600;
const SATURATION_T = MATERIALS['M250-35A'].saturationT;
const CIRCLES = {
  bPeakT: [0.1, 0.25, 0.4, 0.55, 0.7, 0.8, 0.85].map((share) => share * SATURATION_T),
  axisRatios: [1],
};
const SEEDS = [1, 2];
const DRAWN_TESTERS = 8;

export async function measure(): Promise<Figure[]> {
  return [...(await example()), ...(await circles()), ...(await alignment()), ...(await drawn())];
}

function figure(name: string, values: number[], unit: string, atMost?: number): Figure {
  return {
    name,
    value: Math.max(...values),
    unit,
    target: atMost === undefined ? undefined : { atMost },
  };
}

/** A point that missed its tolerance never arrived. */
function updatesOf({ points }: Trial): number[] {
  return points.map(({ converged, updates }) => (converged ? updates : Infinity));
}

async function example(): Promise<Figure[]> {
  const run = await trial(rotationalTest({}));
  return [figure('examples/rotational.yaml: most updates for a point', updatesOf(run), '', 20)];
}

async function circles(): Promise<Figure[]> {
  const testers: Record<string, Changes> = {
    'two yokes': { rig: { channels: LESS_GAIN } },
    'three phases': { rig: { channels: { ...LESS_GAIN, ...THREE_PHASES } } },
  };
  const figures: Figure[] = [];
  for (const [name, changes] of Object.entries(testers)) {
    const run = await trial(rotationalTest({ ...changes, protocol: CIRCLES }));
    const label = `Circles at 10 to 85 % of saturation, ${name}`;
    figures.push(
      figure(`${label}: most updates, both senses together`, updatesOf(run), '', 20),
      figure(
        `${label}: most variation of the measured |B|`,
        run.points.map(({ ripplePercent = NaN }) => ripplePercent),
        '%',
        0.3,
      ),
      figure(
        `${label}: the same of the true |B|, with the DC flux that no coil sees`,
        run.points.map(trueRipplePercent),
        '%',
      ),
      figure(
        `${label}: most DC flux`,
        run.points.flatMap(({ truths }) =>
          Object.values(truths).map(({ meanBT }) => 1000 * meanBT),
        ),
        'mT',
        1000 * MOST_DC_FLUX_T,
      ),
    );
  }
  const protocol = {
    bPeakT: CIRCLES.bPeakT.slice(-1),
    axisRatios: [1],
    demagnetisation: { enabled: false },
  };
  const cold = await trial(rotationalTest({ ...testers['two yokes'], protocol }));
  return [
    ...figures,
    figure(
      'A circle at 85 % of saturation straight after the probe: updates',
      updatesOf(cold),
      '',
      20,
    ),
  ];
}

async function alignment(): Promise<Figure[]> {
  const [angles, raw, senses, means]: number[][] = [[], [], [], []];
  for (const seed of SEEDS) {
    const test = rotationalTest({ options: { seed }, protocol: { axisRatios: [0.5, 1] } });
    const { record: calibration } = await calibrate({ test, folder: '.' }, 'alignment');
    for (const entry of calibration.entries) {
      if (entry.procedure === 'alignment')
        angles.push(Math.abs(entry.xDeg.value - 2), Math.abs(entry.yDeg.value + 1.5));
    }
    const { points } = await trial(test, { calibration });
    senses.push(...points.flatMap(errorsOfSenses));
    means.push(...points.map((point) => percentOff(point.lossWPerM3, trueLossWPerM3(point))));
    if (seed === SEEDS[0]) raw.push(...(await trial(test)).points.flatMap(errorsOfSenses));
  }
  const label = 'Circles and ellipses up to 1.4 T';
  return [
    figure(
      'H coils turned by +2° and −1.5°: largest error of a recovered angle',
      angles,
      '°',
      0.02,
    ),
    figure(`${label}, no calibration: largest loss error of one sense`, raw, '%'),
    figure(`${label}, after alignment alone: largest loss error of one sense`, senses, '%', 2),
    figure(`${label}, after alignment alone: largest loss error of their mean`, means, '%', 0.5),
  ];
}

function percentOff(value: number | undefined, truth: number | undefined): number {
  return 100 * Math.abs((value ?? NaN) / (truth ?? NaN) - 1);
}

function errorsOfSenses(point: Trial['points'][number]): number[] {
  const { lossClockwiseWPerKg = NaN, lossCounterClockwiseWPerKg = NaN, truths } = point;
  return [
    percentOff(DENSITY_KG_PER_M3 * lossClockwiseWPerKg, truths.clockwise?.lossWPerM3),
    percentOff(
      DENSITY_KG_PER_M3 * lossCounterClockwiseWPerKg,
      truths['counter-clockwise']?.lossWPerM3,
    ),
  ];
}

/** Uncalibrated testers whose yokes, amplifiers, coils and sheet are drawn at random. */
async function drawn(): Promise<Figure[]> {
  const random = new Random(8);
  const runs: Trial[] = [];
  for (let seed = 0; seed < DRAWN_TESTERS; seed++) {
    const turns = Math.round(300 * 4 ** random.uniform(0, 1));
    const isCurrentMode = seed % 4 === 3;
    const currentA = 2500 / turns;
    const rotational = {
      turns,
      gapMm: random.uniform(0.1, 0.4),
      gapSpreadPercent: random.uniform(-30, 30),
      couplingPercent: random.uniform(-20, 20),
      gainSpreadPercent: random.uniform(-15, 15),
      anisotropyPercent: random.uniform(0, 5),
      hCoilXDeg: random.uniform(-2, 2),
      hCoilYDeg: random.uniform(-2, 2),
    };
    const test = rotationalTest({
      options: {
        seed,
        rotational,
        amplifier: { bandwidthHz: 5e3 * 20 ** random.uniform(0, 1) },
        hCoil: { errorPercent: random.uniform(-1, 1) },
      },
      rig: {
        amplifier: isCurrentMode ? { mode: 'current', gain: currentA / 10 } : {},
        channels: { ...LESS_GAIN, ...(seed % 3 === 2 ? THREE_PHASES : {}) },
        limits: { currentA },
      },
      protocol: {
        bPeakT: [0.7, 1.3, 1.6],
        axisRatios: [0, 0.4, 1],
        anglesDeg: [Math.round(random.uniform(0, 180))],
      },
    });
    runs.push(await trial(test));
  }
  const points = runs.flatMap((run) => run.points).filter(({ converged }) => converged);
  const covered = points.filter(
    (point) =>
      Math.abs((point.lossWPerM3 ?? NaN) - trueLossWPerM3(point)) <=
      DENSITY_KG_PER_M3 * (point.lossUncertaintyWPerKg ?? NaN),
  );
  const label = `${DRAWN_TESTERS} drawn testers, uncalibrated, 9 points each`;
  return [
    figure(`${label}: most updates for a point`, runs.flatMap(updatesOf), '', 30),
    figure(
      `${label}: highest current over its limit`,
      runs.map((run) => run.currentShare),
      '',
      1,
    ),
    {
      name: `${label}: true losses inside the 95 % interval`,
      value: (100 * covered.length) / points.length,
      unit: '%',
      target: { atLeast: 90 },
    },
  ];
}
