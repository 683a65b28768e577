import type { Command } from 'commander';
import { writeCard } from '../../protocols/cards/card-file.js';
import { readMaterialData } from '../../protocols/inputs/material-data.js';
import { CARD_PARTS, fitCard } from '../../src/cards/fit-card.js';
import { InputError } from '../../src/errors.js';
import { LOSS_MODELS } from '../../src/models/loss/models.js';
import { separationOf } from '../../src/models/loss/separation-table.js';
import { fitReport, worstPointsOf } from '../cards/fit-report.js';
import { addSheetFlags, helpList, inSi, propertiesOf, type SheetFlags } from '../cards/flags.js';
import { COMMAND_PARTS } from '../cards/parts/index.js';
import { positiveNumber } from '../flags.js';
import { checkOutputs, writtenAs } from '../outputs.js';
import {
  addRecordingFlags,
  addTableFlags,
  filesNamedIn,
  type RecordingFlags,
  recordingOptionsOf,
} from '../reading-flags.js';
import type { Terminal } from '../terminal.js';

interface Flags extends SheetFlags, RecordingFlags {
  out: string;
  model?: string[];
  name?: string;
  saturationT?: number;
  crossSectionMm2?: number;
  relativePermeability?: number;
  bandEdgesHz?: number[];
  dropOutliers?: boolean;
  smallLoopT?: number;
  force?: boolean;
  json?: boolean;
}

export function define(command: Command, terminal: Terminal): void {
  command
    .argument(
      '<INPUT...>',
      'run folders, loss tables, curves, loops and recordings of one material',
    )
    .requiredOption('--out <CARD>', 'the card to write', writtenAs('json'))
    .option(
      '--model <NAME>',
      'a model from the lists below, one of each at most; may be repeated (default: the best loss model)',
      (name: string, earlier: string[] | undefined) => [...(earlier ?? []), ...name.split(',')],
    )
    .option('--name <NAME>', "the material's name")
    .option('--drop-outliers', 'leave out the points that are reported as outliers')
    .option('--saturation-t <JS>', 'the polarisation at which the curve levels off', positiveNumber)
    .option('--cross-section-mm2 <S>', 'of one sheet, for V0 in a loss separation', positiveNumber)
    .option('--relative-permeability <MU>', 'for bertotti-skin; else fitted', positiveNumber)
    .option('--band-edges-hz <LIST>', 'for steinmetz-bands, such as 150,700', (text) =>
      text.split(',').map(positiveNumber),
    );
  for (const part of Object.values(COMMAND_PARTS)) part.addFitFlags?.(command);
  addSheetFlags(command);
  command
    .option('--force', 'replace the card if it exists')
    .option('--json', 'print one JSON document')
    .addHelpText(
      'after',
      [
        helpList('Loss models', LOSS_MODELS),
        ...CARD_PARTS.map(({ key, models }) =>
          helpList(`Models for the card's ${key} section`, models),
        ),
      ].join('\n'),
    )
    .action((inputs: string[], flags: Flags) => fit(inputs, flags, terminal));
  addRecordingFlags(command);
  addTableFlags(command);
}

async function fit(inputs: string[], flags: Flags, terminal: Terminal): Promise<void> {
  checkModelFlags(flags);
  await checkOutputs([flags.out], [...inputs, ...filesNamedIn(flags)], flags.force);
  const data = await readMaterialData(inputs, await recordingOptionsOf(flags));
  for (const note of data.notes) terminal.note(note);
  for (const warning of data.warnings) terminal.warn(warning);
  const card = await fitCard(data, {
    ...flags,
    ...propertiesOf(flags),
    onProgress: (done, total) => terminal.status(`Validating model ${done + 1} of ${total}`),
  });
  await writeCard(flags.out, card, flags.force);

  const { loss, curve, warnings } = card;
  const separation = loss && separationOf(loss, card.material, inSi(flags.crossSectionMm2, 1e6));
  const parts = CARD_PARTS.flatMap(({ key, models }) => {
    const described = COMMAND_PARTS[key].describe(card);
    const isNamed = flags.model?.some((name) => Object.hasOwn(models, name));
    return described ? [{ key, isNamed, ...described }] : [];
  });
  if (flags.json) {
    for (const limit of loss?.limits ?? []) terminal.note(limit);
    const ofLoss = loss && {
      ...loss,
      points: undefined,
      worstPoints: worstPointsOf(loss),
      separation,
    };
    const foremost = parts.findLast(({ isNamed }) => isNamed ?? !loss);
    terminal.json({
      ...(foremost ? { ...foremost.json, loss: ofLoss } : ofLoss),
      ...Object.fromEntries(parts.map(({ key, json }) => [key, json])),
      curveChanges: curve?.changes,
      warnings,
    });
  } else {
    terminal.result(
      [fitReport(card, separation), ...parts.map(({ text }) => text)].join('\n\n').trim(),
    );
  }
  for (const warning of warnings) if (!data.warnings.includes(warning)) terminal.warn(warning);
  if (flags.crossSectionMm2 !== undefined && !separation && !card.lamination)
    terminal.warn(
      '--cross-section-mm2 has no effect: only a loss separation and the lamination models have a V0.',
    );
  terminal.note(`Wrote ${flags.out}`);
}

/** A flag that no fitted model would read is a slip, and must not pass in silence. */
function checkModelFlags({
  model = [],
  bandEdgesHz,
  relativePermeability,
  smallLoopT,
}: Flags): void {
  const named = model.find((name) => Object.hasOwn(LOSS_MODELS, name));
  const strayOf = (flag: string, owner: string): InputError =>
    new InputError(`${flag} is for one model. Pass --model ${owner}, or leave it out.`);
  if (bandEdgesHz !== undefined && named !== 'steinmetz-bands')
    throw strayOf('--band-edges-hz', 'steinmetz-bands');
  if (smallLoopT !== undefined && !model.includes('lamination-complex'))
    throw strayOf('--small-loop-t', 'lamination-complex');
  // With no model named, bertotti-skin is among those that are tried.
  if (relativePermeability !== undefined && (named ?? 'bertotti-skin') !== 'bertotti-skin')
    throw strayOf('--relative-permeability', 'bertotti-skin');
}
