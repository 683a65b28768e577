import type { RotatingPoint } from '../../src/material-data.js';
import { fitCard } from '../../src/cards/fit-card.js';
import { demoData, demoLoss, lossGrid } from './demo-steel.js';

/** The demo steel under alternating flux, with an exponent that no shortcut can square. */
export function alternatingLoss(f: number, b: number): number {
  return demoLoss(f, b, 1.8);
}

/** The demo steel under circular flux: Sarker's term with saturation at 2 T, and the dynamic loss. */
export function circularLoss(f: number, b: number): number {
  const s = Math.max(0, 1 - b / 2);
  const perTurn = (0.2 * (1 - s) * s) / ((0.5 * s + 1) ** 2 + 8 * s ** 2);
  return f * perTurn + 1e-4 * (f * b) ** 2 + 9e-4 * (f * b) ** 1.5;
}

export function ellipticalLoss(f: number, b: number, axisRatio: number): number {
  return axisRatio * circularLoss(f, b) + (1 - axisRatio) ** 2 * alternatingLoss(f, b);
}

export function rotatingGrid(
  axisRatios = [1],
  frequenciesHz = [50, 100, 400],
  fluxT = [0.1, 0.5, 0.8, 1.1, 1.4, 1.6, 1.8],
): RotatingPoint[] {
  return axisRatios.flatMap((axisRatio) =>
    lossGrid((f, b) => ellipticalLoss(f, b, axisRatio), frequenciesHz, fluxT).map((point) => ({
      ...point,
      axisRatio,
    })),
  );
}

export function rotatingCard(rotatingLosses = rotatingGrid(), model = ['bertotti', 'sarker']) {
  const data = demoData({ losses: lossGrid(alternatingLoss), rotatingLosses, loops: [] });
  return fitCard(data, { model });
}
