import type { Command } from 'commander';
import { readLossSource } from '../../protocols/cards/loss-source.js';
import {
  type ComparedPoint,
  compareLosses,
  type Comparison,
  type LossSource,
} from '../../src/models/loss/building-factor.js';
import { OPERATING_COLUMNS } from '../cards/columns.js';
import { addTableFlags, readingOptionsOf } from '../reading-flags.js';
import { formatTable } from '../table.js';
import type { Terminal } from '../terminal.js';

interface Flags {
  densityKgPerM3?: number;
  json?: boolean;
}

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('<SPECIMEN>', 'a run, table or card, such as a stator')
    .argument('<REFERENCE>', 'the run, table or card to divide by, such as its datasheet')
    .option('--json', 'print one JSON document');
  addTableFlags(command).action(async (specimen: string, reference: string, flags: Flags) => {
    const read = async (path: string, role: 'specimen' | 'reference'): Promise<LossSource> => {
      const source = await readLossSource(path, role, readingOptionsOf(flags));
      for (const note of source.notes) terminal.note(note);
      for (const warning of source.warnings) terminal.warn(warning);
      return source;
    };
    const comparison = compareLosses(
      await read(specimen, 'specimen'),
      await read(reference, 'reference'),
    );
    if (flags.json) terminal.json(comparison);
    else terminal.result(reportOf(comparison));
    for (const warning of comparison.warnings) terminal.warn(warning);
  });
}

function reportOf({ lossUnit, points, byFrequency, buildingFactor }: Comparison): string {
  const { mean, min, max } = buildingFactor;
  return [
    formatTable<ComparedPoint>(
      [
        ...OPERATING_COLUMNS,
        { heading: 'Loss', unit: lossUnit, value: (point) => point.loss },
        { heading: 'Reference', unit: lossUnit, value: (point) => point.referenceLoss },
        { heading: 'Factor', value: (point) => point.buildingFactor, digits: 3 },
        { heading: 'Note', value: (point) => (point.interpolated ? 'interpolated' : undefined) },
      ],
      points,
    ),
    formatTable<Comparison['byFrequency'][number]>(
      [
        { heading: 'f', unit: 'Hz', value: (row) => row.frequencyHz },
        { heading: 'Mean factor', value: (row) => row.mean, digits: 3 },
        { heading: 'Least', value: (row) => row.min, digits: 3 },
        { heading: 'Greatest', value: (row) => row.max, digits: 3 },
      ],
      byFrequency,
    ),
    `Building factor: ${mean.toFixed(2)} on average over ${points.length} points, from ${min.toFixed(2)} to ${max.toFixed(2)}`,
  ].join('\n\n');
}
