import { writeCsv } from '../../src/formats/csv-writer.js';
import type { LoopPrediction } from '../../src/models/hysteresis/predict.js';
import type { HysteresisSection, LoopError } from '../../src/models/hysteresis/section.js';
import type { LocusPrediction } from '../../src/models/hysteresis/vector/predict.js';
import { describeError } from '../../src/models/loss/points.js';
import { extent } from '../../src/signal/samples.js';
import { rounded } from '../../src/text.js';
import { formatTable } from '../table.js';

export type Answer = LoopPrediction | LocusPrediction;

export function hysteresisReport(section: HysteresisSection): string {
  const { model, equations, loops, error, distance, tableError, limits } = section;
  const table = formatTable<LoopError>(
    [
      { heading: 'f', unit: 'Hz', value: (loop) => loop.frequencyHz || undefined },
      { heading: 'B peak', unit: 'T', value: (loop) => loop.bPeakT },
      { heading: 'H peak', unit: 'A/m', value: (loop) => loop.hPeakAPerM },
      { heading: 'Area', unit: 'J/m3', value: (loop) => loop.energyJPerM3 },
      { heading: 'Area error', unit: '%', value: (loop) => loop.areaErrorPercent, decimals: 2 },
      { heading: 'Distance', unit: '%', value: (loop) => loop.distancePercent, decimals: 2 },
    ],
    loops,
  );
  return [
    `Hysteresis model: ${model}`,
    ...[...equations, ...parameterLines(section)].map((line) => `  ${line}`),
    '',
    table,
    '',
    `Areas: ${describeError(error)}`,
    `Distance, the rms miss of H over its rms: ${describeError(distance)}`,
    ...(tableError ? [`Against the loss table: ${describeError(tableError)}`] : []),
    ...limits,
  ].join('\n');
}

function parameterLines({ law, dynamics }: HysteresisSection): string[] {
  const lines: string[] = [];
  if (law.model === 'jiles-atherton') {
    const [ms, a, k, c, alpha] = [law.msAPerM, law.aAPerM, law.kAPerM, law.c, law.alpha].map(
      (value) => rounded(value),
    );
    lines.push(`Ms ${ms} A/m, a ${a} A/m, k ${k} A/m, c ${c}, α ${alpha}`);
  }
  if (dynamics?.model === 'thin-sheet') {
    const { min, max } = extent(dynamics.excess);
    const excess =
      max > 0
        ? `, excess ${rounded(min, 3)} to ${rounded(max, 3)} A/m at 1 T/s, exponent ${rounded(dynamics.exponent, 3)}`
        : '';
    lines.push(`eddy ${rounded(dynamics.eddy)} A/m per T/s${excess}`);
  }
  return lines;
}

/** What a hysteresis model gives beyond the loss. */
export function fieldTable(answers: readonly Answer[]): string {
  const isBiased = (row: Partial<LoopPrediction>): boolean =>
    Math.abs(row.biasT ?? 0) > 1e-3 * (row.bPeakT ?? 0);
  return formatTable<Omit<Partial<LoopPrediction>, 'loop'>>(
    [
      { heading: 'f', unit: 'Hz', value: (row) => row.frequencyHz },
      { heading: 'B peak', unit: 'T', value: (row) => row.bPeakT },
      { heading: 'H peak', unit: 'A/m', value: (row) => row.hPeakAPerM },
      { heading: 'Hc', unit: 'A/m', value: (row) => row.coercivityAPerM },
      { heading: 'Jr', unit: 'T', value: (row) => row.remanenceT },
      { heading: 'B bias', unit: 'T', value: (row) => (isBiased(row) ? row.biasT : undefined) },
      {
        heading: 'Mean H',
        unit: 'A/m',
        value: (row) => (isBiased(row) ? row.biasAPerM : undefined),
      },
    ],
    answers,
  );
}

export function loopCsv(answers: readonly Answer[]): string {
  const isVector = !('biasT' in answers[0]);
  const header = isVector
    ? ['timeS', 'hxAPerM', 'hyAPerM', 'bxT', 'byT']
    : ['timeS', 'hAPerM', 'bT'];
  const isNumbered = answers.length > 1;
  const rows = answers.flatMap((answer, point) => {
    const { timeS } = answer.loop;
    const columns =
      'biasT' in answer
        ? [answer.loop.hAPerM, answer.loop.bT]
        : [...answer.loop.hAPerM, ...answer.loop.bT];
    return timeS.map((time, i) => [
      ...(isNumbered ? [point + 1] : []),
      time,
      ...columns.map((column) => column[i]),
    ]);
  });
  return writeCsv(isNumbered ? ['loop', ...header] : header, rows);
}
