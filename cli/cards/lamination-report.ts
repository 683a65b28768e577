import { loopEnergyAt } from '../../src/models/lamination/laws/curve-law.js';
import type { LaminationSection } from '../../src/models/lamination/section.js';
import { describeError, describeRange } from '../../src/models/loss/points.js';
import { powerLawAt } from '../../src/signal/interpolation.js';
import { extent, mean } from '../../src/signal/samples.js';
import { rounded } from '../../src/text.js';
import { formatTable } from '../table.js';

/** The section's single numbers; its tables stay in `material` and `dynamics`. */
export function parametersOf({
  sheet,
  material,
  dynamics,
}: LaminationSection): Record<string, number> {
  const complex = material.model === 'complex' && {
    realRelativePermeability: material.relativePermeability * Math.cos(material.lagRad),
    imaginaryRelativePermeability: material.relativePermeability * Math.sin(material.lagRad),
  };
  const entries = Object.entries<unknown>({ ...material, ...complex, ...dynamics, ...sheet });
  return Object.fromEntries(
    entries.filter((entry): entry is [string, number] => typeof entry[1] === 'number'),
  );
}

export function laminationReport(section: LaminationSection): string {
  const { model, equation, range, error, errorAsPrinted, ranking, limits, points } = section;
  const parameters = Object.entries(parametersOf(section));
  const distances = points.flatMap(({ loopDistancePercent }) => loopDistancePercent ?? []);
  const lines = [
    `Across the sheet: ${model}`,
    equation,
    parameters.map(([name, value]) => `${name} ${rounded(value)}`).join(', '),
    `Fitted to ${points.length} points, ${describeRange(range)}: ${describeError(error)}`,
    errorAsPrinted && `Rounded to the table's last digit: ${describeError(errorAsPrinted)}`,
    distances.length > 0 &&
      `Distance of H from ${distances.length} loops: ${mean(distances).toFixed(1)} % on average, ${extent(distances).max.toFixed(1)} % at worst`,
    ranking &&
      `Laws tried: ${ranking.map((rank) => `${rank.model} ${rank.rmsPercent.toFixed(2)} %`).join(', ')}`,
    ...limits,
    'predict uses it with --model lamination, and simulate takes the card as its material.',
  ];
  return [lines.filter(Boolean).join('\n'), tableOf(section)].join('\n\n').trim();
}

function tableOf({ material, dynamics }: LaminationSection): string {
  const energy = material.model === 'normal-curve' ? material.hysteresisLoss : undefined;
  const v0 = 'v0' in dynamics ? dynamics.v0 : undefined;
  const peaksT = [...(energy && 'bPeakT' in energy ? energy.bPeakT : []), ...(v0?.bPeakT ?? [])];
  return formatTable<number>(
    [
      { heading: 'Peak', unit: 'T', value: (b) => b, digits: 3 },
      { heading: 'Static loop', unit: 'J/m3', value: (b) => energy && loopEnergyAt(energy, b) },
      { heading: 'V0', unit: 'A/m', value: (b) => v0 && powerLawAt(v0.bPeakT, v0.fieldAPerM, b) },
    ],
    [...new Set(peaksT)].sort((a, b) => a - b),
  );
}
