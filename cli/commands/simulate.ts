import type { Command } from 'commander';
import { writeOutput } from '../../protocols/files.js';
import { simulateFile } from '../../protocols/simulation/simulate-file.js';
import type { SimulatedPoint } from '../../src/models/lamination/result.js';
import { describePoint } from '../../src/models/loss/points.js';
import { checkOutputs, writtenAs } from '../outputs.js';
import { type Column, formatTable } from '../table.js';
import type { Terminal } from '../terminal.js';

interface Flags {
  out?: string;
  force?: boolean;
  json?: boolean;
}

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('<FILE>', 'a sheet, its material and the operating points, as YAML or JSON')
    .option(
      '--out <FILE>',
      'write the result as JSON, with loops and depth profiles, for report',
      writtenAs('json'),
    )
    .option('--force', 'replace that file if it exists')
    .option('--json', 'print one JSON document')
    .action((path: string, flags: Flags) => simulate(path, flags, terminal));
}

async function simulate(path: string, flags: Flags, terminal: Terminal): Promise<void> {
  await checkOutputs([flags.out], [path], flags.force);
  const simulation = await simulateFile(path, {
    onProgress: (done, total) => terminal.status(`Solving point ${done + 1} of ${total}`),
  });
  const { points } = simulation;
  if (flags.out !== undefined)
    await writeOutput(flags.out, `${JSON.stringify(simulation)}\n`, flags.force);

  if (flags.json) terminal.json(simulation);
  else terminal.result(tableOf(points));
  for (const warning of new Set(points.flatMap(({ warnings }) => warnings))) {
    const some = points.filter(({ warnings }) => warnings.includes(warning));
    const where = some.length === 1 ? describePoint(some[0]) : `${some.length} points`;
    terminal.warn(some.length === points.length ? warning : `At ${where}: ${warning}`);
  }
  if (flags.out !== undefined) terminal.note(`Wrote ${flags.out}`);
  if (points.some(({ converged }) => !converged)) terminal.exitStatus = 1;
}

function tableOf(points: readonly SimulatedPoint[]): string {
  const unit = points[0].lossWPerKg === undefined ? 'W/m3' : 'W/kg';
  const part = (
    heading: string,
    key: keyof SimulatedPoint['partsWPerM3'],
  ): Column<SimulatedPoint> => ({
    heading,
    unit,
    value: (point) => (point.partsWPerKg ?? point.partsWPerM3)[key],
  });
  return formatTable<SimulatedPoint>(
    [
      { heading: 'f', unit: 'Hz', value: (point) => point.frequencyHz },
      { heading: 'B peak', unit: 'T', value: (point) => point.bPeakT },
      { heading: 'H peak', unit: 'A/m', value: (point) => point.hPeakAPerM },
      { heading: 'Energy', unit: 'J/m3', value: (point) => point.energyJPerM3 },
      { heading: 'Loss', unit, value: (point) => point.lossWPerKg ?? point.lossWPerM3 },
      part('Hysteresis', 'hysteresis'),
      part('Eddy', 'eddy'),
      part('Excess', 'excess'),
      { heading: 'Surface', unit: 'T', value: (point) => point.surfaceBPeakT, digits: 3 },
      { heading: 'Centre', unit: 'T', value: (point) => point.centreBPeakT, digits: 3 },
      { heading: 'Note', value: noteOn },
    ],
    points,
  );
}

function noteOn({ converged, extrapolated }: SimulatedPoint): string | undefined {
  if (!converged) return 'not converged';
  return extrapolated ? 'extrapolated' : undefined;
}
