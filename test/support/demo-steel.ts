import { fitCard } from '../../src/cards/fit-card.js';
import type { LossPoint, MaterialData } from '../../src/material-data.js';
import type { Sample } from '../../src/models/loss/model.js';
import { inOneUnit, samplesOf } from '../../src/models/loss/points.js';

/** An invented steel whose loss has a closed form. */
export const DEMO = {
  densityKgPerM3: 7650,
  conductivitySPerM: 2e6,
  thicknessM: 0.35e-3,
  kh: 0.015,
  ke: 5e-5,
  ka: 5e-4,
  hAPerM: [0, 30, 50, 75, 110, 200, 500, 1500, 5000, 15000, 50000, 150000, 300000],
  bT: [0, 0.25, 0.5, 0.75, 1.0, 1.2, 1.35, 1.47, 1.62, 1.82, 2.03, 2.18, 2.3685],
};

export function demoLoss(f: number, b: number, alpha = 2): number {
  return DEMO.kh * f * b ** alpha + DEMO.ke * (f * b) ** 2 + DEMO.ka * (f * b) ** 1.5;
}

export function lossGrid(
  lossAt: (f: number, b: number) => number = demoLoss,
  frequenciesHz = [50, 100, 200, 400, 1000],
  fluxT = [0.25, 0.5, 0.75, 1, 1.25, 1.5],
): LossPoint[] {
  return frequenciesHz.flatMap((frequencyHz) =>
    fluxT.map((bPeakT) => ({ frequencyHz, bPeakT, lossWPerKg: lossAt(frequencyHz, bPeakT) })),
  );
}

export function samplesFrom(losses: LossPoint[]): Sample[] {
  return samplesOf(inOneUnit(losses, undefined).points);
}

export function demoData(changes: Partial<MaterialData> = {}): MaterialData {
  const { densityKgPerM3, conductivitySPerM, thicknessM, hAPerM, bT } = DEMO;
  return {
    name: 'DemoSteel',
    densityKgPerM3,
    conductivitySPerM,
    thicknessM,
    losses: lossGrid(),
    curves: [{ frequencyHz: 0, hAPerM, bT }],
    loops: [demoLoop()],
    sources: [{ file: 'demo.csv', sha256: 'ab'.repeat(32), description: 'a loss table' }],
    notes: [],
    warnings: [],
    ...changes,
  };
}

export function demoCard(changes: Partial<MaterialData> = {}, model = 'bertotti') {
  return fitCard(demoData(changes), { model });
}

/** J = 1.6 T·tanh((H ∓ 40 A/m)/100 A/m), out to 5 kA/m. Its area is 4·40·1.6 J/m³. */
export function demoLoop(frequencyHz = 0, count = 2000) {
  const turn = (i: number) => (2 * Math.PI * i) / count;
  const hAPerM = Float64Array.from({ length: count }, (_, i) => 5000 * Math.cos(turn(i)) ** 3);
  const bT = hAPerM.map(
    (h, i) => 1.6 * Math.tanh((h + 40 * Math.sign(Math.sin(turn(i)))) / 100) + 4e-7 * Math.PI * h,
  );
  return { frequencyHz, hAPerM, bT };
}
