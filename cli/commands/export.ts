import { type Command, InvalidArgumentError } from 'commander';
import { readCard } from '../../protocols/cards/card-file.js';
import { writeOutput } from '../../protocols/files.js';
import { exportCard, EXPORTERS } from '../../src/cards/export/export-card.js';
import type { ExportOptions, Refit } from '../../src/cards/export/job.js';
import { describeError, describeRange } from '../../src/models/loss/points.js';
import { rounded } from '../../src/text.js';
import { addSheetFlags, helpList, inSi, propertiesOf, type SheetFlags } from '../cards/flags.js';
import { celsius, positiveNumber } from '../flags.js';
import { checkOutputs } from '../outputs.js';
import type { Terminal } from '../terminal.js';

interface Flags extends SheetFlags, ExportOptions {
  format: string;
  out: string;
  areaMm2?: number;
  pathLengthMm?: number;
  force?: boolean;
  json?: boolean;
}

export function define(command: Command, terminal: Terminal): void {
  command
    .argument('<CARD>', 'a material card')
    .requiredOption('--format <NAME>', 'one of the formats below')
    .requiredOption('--out <FILE>', 'the file to write')
    .option('--name <NAME>', "the material's name, in place of the card's")
    .option('--frequency-hz <F>', "fit the solver's formula near this frequency", positiveNumber)
    .option('--min-b-peak-t <B>', 'fit it from this flux density up', positiveNumber)
    .option('--temperature-c <T>', 'the temperature to write the loss for', celsius)
    .option('--stacking-factor <SHARE>', "for the solver's own field", positiveNumber)
    .option('--density-kg-per-m3 <D>', "the material's density", positiveNumber);
  addSheetFlags(command);
  command
    .option('--area-mm2 <A>', "ngspice: the core's cross-section", positiveNumber)
    .option('--path-length-mm <L>', "ngspice: the core's magnetic path", positiveNumber)
    .option('--material-number <N>', 'Elmer: the number in your case; 1 unless given', wholeNumber)
    .option(
      '--material-kind <KIND>',
      'MAS: electricalSteel, ferrite, amorphous, nanocrystalline or powder',
    )
    .option('--force', 'replace the file if it exists')
    .option('--json', 'print one JSON document')
    .addHelpText('after', helpList('Formats', EXPORTERS))
    .action((path: string, flags: Flags) => exportTo(path, flags, terminal));
}

async function exportTo(path: string, flags: Flags, terminal: Terminal): Promise<void> {
  await checkOutputs([flags.out], [path], flags.force);
  const { text, refit, notes, warnings } = exportCard(await readCard(path), flags.format, {
    ...flags,
    ...propertiesOf(flags),
    areaM2: inSi(flags.areaMm2, 1e6),
    pathLengthM: inSi(flags.pathLengthMm, 1e3),
  });
  await writeOutput(flags.out, text, flags.force);
  if (flags.json) terminal.json({ format: flags.format, file: flags.out, refit, notes, warnings });
  else if (refit) terminal.result(reportOf(refit));
  for (const note of notes) terminal.note(note);
  for (const warning of warnings) terminal.warn(warning);
  terminal.note(`Wrote ${flags.out}`);
}

function reportOf({ equation, lossUnit, parameters, range, error }: Refit): string {
  const values = Object.entries(parameters).map(([name, value]) => `${name} ${rounded(value, 6)}`);
  return [
    `The solver's loss formula, in ${lossUnit}: ${equation}`,
    `Parameters: ${values.join(', ')}`,
    `Range: ${describeRange(range)}`,
    `Error: ${describeError(error)}`,
  ].join('\n');
}

function wholeNumber(text: string): number {
  if (!/^[1-9]\d{0,5}$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1.');
  return Number(text);
}
