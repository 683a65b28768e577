import { type Command, Option } from 'commander';
import type { MaterialProperties } from '../../src/material-data.js';
import { positiveNumber } from '../flags.js';

export interface SheetFlags {
  densityKgPerM3?: number;
  thicknessMm?: number;
  conductivitySPerM?: number;
  resistivityOhmM?: number;
}

export interface PredictFlags {
  frequencyHz?: number;
  bPeakT?: number;
  temperatureC?: number;
  duty?: number;
  points?: string;
  waveform?: string;
  field?: string;
  volumes?: string;
  loops?: string;
  method?: string;
  model?: 'loss' | 'hysteresis' | 'lamination' | 'rotational';
  densityKgPerM3?: number;
  out?: string;
  force?: boolean;
  json?: boolean;
}

export function addSheetFlags(command: Command): void {
  command
    .option('--thickness-mm <D>', 'thickness of one sheet', positiveNumber)
    .option('--conductivity-s-per-m <SIGMA>', 'such as 2e6 for a steel', positiveNumber)
    .addOption(
      new Option('--resistivity-ohm-m <RHO>', 'in place of the conductivity; 59 µΩ·cm is 59e-8')
        .argParser(positiveNumber)
        .conflicts('conductivitySPerM'),
    );
}

export function propertiesOf(flags: SheetFlags): MaterialProperties {
  const { densityKgPerM3, thicknessMm, conductivitySPerM, resistivityOhmM } = flags;
  return {
    densityKgPerM3,
    thicknessM: inSi(thicknessMm, 1e3),
    conductivitySPerM: conductivitySPerM ?? (resistivityOhmM && 1 / resistivityOhmM),
  };
}

export function inSi(value: number | undefined, perSiUnit: number): number | undefined {
  return value === undefined ? undefined : Number((value / perSiUnit).toPrecision(15));
}

/** A list of names and summaries for the end of a command's help. */
export function helpList(title: string, entries: Record<string, { summary: string }>): string {
  const width = Math.max(...Object.keys(entries).map((name) => name.length));
  const lines = Object.entries(entries).map(
    ([name, { summary }]) => `  ${name.padEnd(width)}  ${summary}`,
  );
  return `\n${title}:\n${lines.join('\n')}`;
}
