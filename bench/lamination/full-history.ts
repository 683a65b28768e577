import { loopEnergyJPerM3 } from '../../src/analysis/loop.js';
import { modelOfLaw } from '../../src/models/hysteresis/laws/index.js';
import type {
  DynamicField,
  LayerState,
  Scales,
} from '../../src/models/lamination/laws/dynamic-field.js';
import {
  type TimeStep,
  timeStepOf,
} from '../../src/models/lamination/solver/backward-difference.js';
import { Layers } from '../../src/models/lamination/solver/layers.js';
import { layerWidthsM } from '../../src/models/lamination/solver/mesh.js';
import { tabulate } from '../../src/signal/samples.js';

const LAYERS = 8;
const PERIODS = 3;
const FREQUENCY_HZ = 1000;
const PEAK_T = 1.5;

/** The sheet and static law of examples/lamination-fractional.yaml. */
export const M105_30P = {
  sheet: { thicknessMm: 0.3, conductivitySPerM: 2.169e6 },
  material: {
    model: 'jiles-atherton',
    msAPerM: 1.36e6,
    aAPerM: 1.5,
    kAPerM: 11.5,
    c: 0.06,
    alpha: 7e-6,
  },
} as const;

/** Dⁿb as the Grünwald–Letnikov sum over every earlier step: Ducharne and others (2024). Even steps only. */
export class FullHistoryField implements DynamicField {
  slope = 0;
  private readonly weights: Float64Array;
  private readonly historiesT: Float64Array[];
  private readonly memoryAPerM: Float64Array;
  private steps = 0;

  constructor(
    { order, coefficient }: { order: number; coefficient: number },
    { layers, frequencyHz, shortestStepS }: Scales,
  ) {
    const length = Math.round(PERIODS / frequencyHz / shortestStepS) + 1;
    let weight = coefficient / shortestStepS ** order;
    this.weights = tabulate(length, (m) => (m > 0 ? (weight *= 1 - (order + 1) / m) : weight));
    this.historiesT = Array.from({ length: layers }, () => new Float64Array(length));
    this.memoryAPerM = new Float64Array(layers);
  }

  begin({ spanS, carry }: TimeStep, { bT }: LayerState): void {
    const { weights } = this;
    const last = this.steps++;
    this.slope = weights[0] * spanS;
    this.historiesT.forEach((history, layer) => {
      history[last] = bT[layer];
      let sum = weights[0] * (bT[layer] + carry * (bT[layer] - history[Math.max(0, last - 1)]));
      for (let m = 0; m <= last; m++) sum += weights[m + 1] * history[last - m];
      this.memoryAPerM[layer] = sum;
    });
  }

  fieldAt(layer: number, rateTPerS: number): number {
    return this.memoryAPerM[layer] + this.slope * rateTPerS;
  }
}

/** Three periods of a sine through the solver's own layers, at a fixed number of steps. */
export function lastLoopJPerM3(
  fieldOf: (scales: Scales) => DynamicField,
  stepsPerPeriod: number,
): number {
  const { sheet, material } = M105_30P;
  const stepS = 1 / FREQUENCY_HZ / stepsPerPeriod;
  const depthM = sheet.thicknessMm / 2000;
  const laws = {
    models: Array.from({ length: LAYERS }, () => modelOfLaw(material)),
    dynamic: fieldOf({
      layers: LAYERS,
      frequencyHz: FREQUENCY_HZ,
      shortestStepS: stepS,
      bT: PEAK_T,
      hAPerM: 10,
    }),
  };
  const widthsM = layerWidthsM(depthM, depthM, LAYERS);
  const layers = new Layers(widthsM, sheet.conductivitySPerM, 'mean-b', laws, 0);
  const loop = { hAPerM: new Float64Array(stepsPerPeriod), bT: new Float64Array(stepsPerPeriod) };
  for (let i = 1; i <= PERIODS * stepsPerPeriod; i++) {
    const step = timeStepOf(stepS, i > 1 ? stepS : undefined);
    layers.advance(step, PEAK_T * Math.sin((2 * Math.PI * i) / stepsPerPeriod));
    loop.hAPerM[i % stepsPerPeriod] = layers.surfaceAPerM;
    loop.bT[i % stepsPerPeriod] = layers.meanT;
  }
  return loopEnergyJPerM3(loop);
}
