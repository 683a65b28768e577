import { readMaterialData } from '../../protocols/inputs/material-data.js';
import { fitCard } from '../../src/cards/fit-card.js';
import { rotatingRun } from '../../test/support/rotating-run.js';
import type { Figure } from '../figure.js';
import { scratchFolder } from '../folders.js';

/** How well each hysteresis term, and the blend for ellipses, follow the simulated sheet. */
export async function fitFigures(): Promise<Figure[]> {
  const folder = scratchFolder();
  const run = await rotatingRun(folder, {
    frequenciesHz: [20, 50, 150],
    bPeakT: [0.3, 0.7, 1, 1.3, 1.5],
    axisRatios: [0, 0.5, 1],
  });
  const { rotational } = await fitCard(await readMaterialData([run]));
  const { ranking = [], ellipseError } = rotational ?? {};
  const data = 'Simulated run, 20 to 150 Hz, 0.3 to 1.5 T';
  return [
    ...ranking.map(({ model, rmsPercent }) => ({
      name: `${data}: rms error of ${model} on the circles`,
      value: rmsPercent,
    })),
    ...(['rms', 'max'] as const).map((kind) => ({
      name: `${data}: ${kind} error on ellipses of ratio 0.5, left out of the fit`,
      value: ellipseError?.[`${kind}Percent`] ?? NaN,
    })),
  ].map((figure) => ({ ...figure, unit: '%' }));
}
