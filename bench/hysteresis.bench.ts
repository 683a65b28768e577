import { existsSync } from 'node:fs';
import { MATERIALS } from '../drivers/simulated/materials.js';
import { readMaterialData } from '../protocols/inputs/material-data.js';
import { fitCard, type FitOptions } from '../src/cards/fit-card.js';
import { twinOf } from '../src/cards/twin.js';
import type { MaterialData } from '../src/material-data.js';
import { periodicField } from '../src/models/hysteresis/cycle.js';
import { dynamicFieldOf } from '../src/models/hysteresis/dynamics.js';
import { areaErrorOn, errorOn } from '../src/models/hysteresis/identify/loop-errors.js';
import { observedLoop, sineCycle } from '../src/models/hysteresis/identify/observations.js';
import { playLawOf } from '../src/models/hysteresis/laws/stop.js';
import { predictLoop } from '../src/models/hysteresis/predict.js';
import type { HysteresisSection, LoopError } from '../src/models/hysteresis/section.js';
import type { FluxWaveform } from '../src/models/loss/predict.js';
import { largestMagnitude, rms } from '../src/signal/samples.js';
import { projectPath } from '../test/support/needs.js';
import type { Figure } from './figure.js';
import { SHARED_DATA } from './folders.js';

const MODELS = ['play', 'preisach', 'jiles-atherton', 'slope-table'];
/** Loops that end below the knee cannot show a steel's saturation, so it is given, as a user would. */
const CONCENTRIC = [
  { name: 'M130-27S', file: 'M130-27s.csv', saturationT: 2.03 },
  { name: 'MnZn', file: 'MnZn.csv' },
];

export async function measure(): Promise<Figure[]> {
  const figures = [...(await onSimulatedSteel()), await ofTwin()];
  if (!existsSync(SHARED_DATA)) {
    console.error('../shared/data is absent, so no measured loop is fitted.');
    return figures;
  }
  const measured: Figure[] = [];
  for (const model of MODELS) measured.push(...(await onConcentricLoops(model)));
  return [...measured, await onStator(), ...figures];
}

async function fitted(data: MaterialData, options: FitOptions): Promise<HysteresisSection> {
  const { hysteresis } = await fitCard(data, options);
  if (!hysteresis) throw new Error('the card has no hysteresis model');
  return hysteresis;
}

async function onConcentricLoops(model: string): Promise<Figure[]> {
  const figures: Figure[] = [];
  const leftOut: LoopError[][] = [];
  for (const { name, file, saturationT } of CONCENTRIC) {
    const data = await readMaterialData([`${SHARED_DATA}/concentric-loops/${file}`]);
    figures.push({
      name: `${model}, fitted to all loops of ${name}: worst area`,
      value: (await fitted(data, { model, saturationT })).error.maxPercent,
      unit: '%',
      target: model === 'play' || model === 'preisach' ? { atMost: 3 } : undefined,
    });
    const errors: LoopError[] = [];
    for (const loop of data.loops) {
      const loops = data.loops.filter((other) => other !== loop);
      errors.push(
        errorOn(observedLoop(loop), await fitted({ ...data, loops }, { model, saturationT })),
      );
    }
    leftOut.push(errors);
  }
  const groups = {
    'an inner loop': leftOut.flatMap((errors) => errors.slice(1, -1)),
    'the smallest loop': leftOut.flatMap((errors) => errors.slice(0, 1)),
    "the largest loop (the steel's saturation given)": leftOut.flatMap((errors) =>
      errors.slice(-1),
    ),
  };
  for (const [which, errors] of Object.entries(groups)) {
    const name = `${model}, leaving out ${which}, ${errors.length} cases`;
    figures.push(
      { name: `${name}: area`, value: rms(errors.map((e) => e.areaErrorPercent)), unit: '% rms' },
      { name: `${name}: H`, value: rms(errors.map((e) => e.distancePercent)), unit: '% rms' },
    );
  }
  return figures;
}

async function onStator(): Promise<Figure> {
  const files = ['dc-loop', 'dc-curve', 'results-by-frequency'];
  const data = await readMaterialData(
    files.map((file) => `${SHARED_DATA}/no20-stator/${file}.xlsx`),
  );
  return {
    name: 'play with thin-sheet, fitted to the DC loop and the 97 losses of the NO20 stator: those losses',
    value: (await fitted(data, { model: 'play' })).tableError?.rmsPercent ?? NaN,
    unit: '% rms',
  };
}

/** The simulator's law is itself of the play kind, which favours that model. */
async function onSimulatedSteel(): Promise<Figure[]> {
  const steel = MATERIALS['M250-35A'];
  const dynamicAt = dynamicFieldOf(steel.dynamics);
  const loops = [20, 50, 200].flatMap((frequencyHz) =>
    [0.2, 0.4, 0.7, 1, 1.3, 1.6].map((peakT) => {
      const { bT, rateTPerS } = sineCycle(frequencyHz, peakT, 0);
      const staticAPerM = periodicField(steel.createModel(), bT);
      return {
        frequencyHz,
        bT,
        hAPerM: staticAPerM.map((h, i) => h + dynamicAt(bT[i], rateTPerS[i])),
      };
    }),
  );
  const data = { loops, losses: [], curves: [], sources: [], notes: [], warnings: [] };
  const cases = [
    { name: 'two-level PWM', at: pulses(), bias: {} },
    {
      name: '0.3 T on a bias of 0.8 T',
      at: { frequencyHz: 50, bPeakT: 0.3 },
      bias: { biasT: 0.8 },
    },
  ];
  const figures: Figure[] = [];
  for (const model of MODELS) {
    const section = await fitted(data, { model });
    const truth = { ...section, law: playLawOf(steel.hysteresis), dynamics: steel.dynamics };
    for (const { name, at, bias } of cases) {
      const [found = NaN, expected = NaN] = [section, truth].map(
        (own) => predictLoop(own, at, bias).lossWPerM3,
      );
      figures.push({
        name: `${model}, fitted to sines of the simulated M250-35A: loss under ${name}`,
        value: 100 * (found / expected - 1),
        unit: '%',
      });
    }
    const started = performance.now();
    for (let i = 0; i < 20; i++) predictLoop(section, cases[0].at);
    figures.push({
      name: `${model}: time to predict one period of that PWM`,
      value: (performance.now() - started) / 20,
      unit: 'ms',
      target: { atMost: 100 },
    });
  }
  return figures;
}

/** The flux under 21 pulses a period at 50 Hz, with a modulation depth of 0.6 and a peak of 1.3 T. */
function pulses(): FluxWaveform {
  const count = 21;
  const corners = Array.from({ length: count }, (_, k) => {
    const duty = 0.5 + 0.3 * Math.cos((2 * Math.PI * (k + 0.5)) / count);
    const startT = Math.sin((2 * Math.PI * k) / count);
    const riseT = (2 * Math.sin(Math.PI / count)) / 0.6;
    return [
      { phase: k / count, bT: startT },
      { phase: (k + duty) / count, bT: startT + riseT * duty },
    ];
  }).flat();
  const scale = 1.3 / largestMagnitude(corners.map(({ bT }) => bT));
  return {
    frequencyHz: 50,
    timeS: corners.map(({ phase }) => phase / 50),
    bT: corners.map(({ bT }) => scale * bT),
  };
}

async function ofTwin(): Promise<Figure> {
  const densityKgPerM3 = 7600;
  const data = await readMaterialData([projectPath('examples/data/m250-35a/catalogue.csv')]);
  const twin = twinOf(await fitCard(data, { densityKgPerM3 }));
  const errors = data.losses
    .filter(({ frequencyHz }) => frequencyHz <= 1000)
    .map(({ frequencyHz, bPeakT, lossWPerKg = NaN }) =>
      areaErrorOn(
        sineCycle(frequencyHz, bPeakT, (lossWPerKg * densityKgPerM3) / frequencyHz),
        twin,
      ),
    );
  return {
    name: 'Twin of the M250-35A catalogue: its losses up to 1000 Hz',
    value: 100 * rms(errors),
    unit: '% rms',
  };
}
