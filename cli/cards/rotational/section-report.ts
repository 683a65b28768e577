import { describeError, describeRange } from '../../../src/models/loss/points.js';
import type { RotationalSection } from '../../../src/models/rotational/section.js';
import { formatTable, wrapped } from '../../table.js';

export function sectionReport(section: RotationalSection): string {
  const { model, equation, parameters, intervals, units, ranking, ellipseError } = section;
  const end = (name: string, side: number): number | undefined =>
    name in intervals ? intervals[name][side] : undefined;
  const table = formatTable<string>(
    [
      { heading: 'Parameter', value: (name) => name },
      { heading: 'Value', value: (name) => parameters[name], digits: 6 },
      { heading: '95 % from', value: (name) => end(name, 0) },
      { heading: 'to', value: (name) => end(name, 1) },
      { heading: 'Unit', value: (name) => units[name] ?? '' },
    ],
    Object.keys(parameters),
  );
  const others = (ranking ?? [])
    .slice(1)
    .map((rank) => `; ${rank.model} has ${rank.rmsPercent.toFixed(2)} % rms`);
  const fitted = section.points.filter(({ isFitted }) => isFitted).length;
  const verdict = [
    `Circular flux: the ${model} model, on ${fitted} points`,
    `Range: ${describeRange(section.range)}`,
    `Error: ${describeError(section.error)}${others.join('')}`,
    ...(ellipseError
      ? [`On the ellipses, which were left out: ${describeError(ellipseError)}`]
      : []),
    ...section.limits,
  ];
  return `Equation for circular flux\n${wrapped(equation)}\n\n${table}\n\n${verdict.map(wrapped).join('\n')}`;
}
