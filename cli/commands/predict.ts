import { type Command, Option } from 'commander';
import { readCard } from '../../protocols/cards/card-file.js';
import { writeOutput } from '../../protocols/files.js';
import { lossOf } from '../../src/cards/card.js';
import { withProperties } from '../../src/cards/properties.js';
import { InputError } from '../../src/errors.js';
import { statedFlagsOf } from '../../src/formats/options.js';
import { describeError } from '../../src/models/loss/points.js';
import { lossPredictor } from '../../src/models/loss/predict.js';
import { WAVEFORM_METHODS } from '../../src/models/loss/waveform/methods.js';
import { listOf } from '../../src/text.js';
import type { PredictFlags } from '../cards/flags.js';
import { COMMAND_PARTS } from '../cards/parts/index.js';
import {
  checkedAgainst,
  errorOf,
  predictionCsv,
  predictionTable,
} from '../cards/predict-report.js';
import { queriesOf, warnOfPoints } from '../cards/queries.js';
import { celsius, positiveNumber, tesla } from '../flags.js';
import { checkOutputs, writtenAs } from '../outputs.js';
import { addTableFlags, readingOptionsOf } from '../reading-flags.js';
import type { Terminal } from '../terminal.js';

export function define(command: Command, terminal: Terminal): void {
  const fileOption = (flags: string, description: string, other: string): Option =>
    new Option(flags, description).conflicts(['bPeakT', 'duty', other]);
  command
    .argument('<CARD>', 'a material card')
    .option('--frequency-hz <F>', 'of the point, or of a file that gives none', positiveNumber)
    .option('--b-peak-t <B>', 'of the point: half of peak to peak', tesla(positiveNumber))
    .option('--duty <SHARE>', 'a triangle that rises for this share of the period', positiveNumber)
    .option('--temperature-c <T>', 'for the points that state none', celsius)
    .addOption(
      fileOption('--points <TABLE>', 'operating points; a duty means a triangle', 'waveform'),
    )
    .addOption(fileOption('--waveform <FILE>', 'one period of B against time', 'points'))
    .addOption(
      new Option('--method <NAME>', "for waveforms, in place of the model's own").choices(
        Object.keys(WAVEFORM_METHODS),
      ),
    )
    .addOption(
      new Option(
        '--model <FAMILY>',
        'the section of the card that answers, if it has several',
      ).choices(['loss', ...Object.keys(COMMAND_PARTS)]),
    )
    .option(
      '--out <FILE>',
      "also write the points, or a field's elements, as CSV",
      writtenAs('csv'),
    )
    .option('--force', 'replace the files if they exist')
    .option('--json', 'print one JSON document');
  for (const part of Object.values(COMMAND_PARTS)) part.addPredictFlags?.(command);
  addTableFlags(command).action((path: string, flags: PredictFlags) =>
    predict(path, flags, terminal),
  );
}

async function predict(path: string, flags: PredictFlags, terminal: Terminal): Promise<void> {
  const { points: table, waveform, field, volumes } = flags;
  await checkOutputs(
    [flags.out, flags.loops],
    [path, table, waveform, field, volumes],
    flags.force,
  );
  const reading = readingOptionsOf(flags);
  const stray = statedFlagsOf({ ...reading, frequencyHz: undefined, densityKgPerM3: undefined });
  if (stray.length > 0 && (table ?? waveform ?? field) === undefined) {
    throw new InputError(
      `No file is read, and --frequency-hz and --b-peak-t are always in Hz and as a peak in T. Leave out ${listOf(stray, 'and')}.`,
    );
  }
  const card = await readCard(path);
  for (const part of Object.values(COMMAND_PARTS))
    if (await part.predict(card, flags, reading, terminal)) return;
  const predictAt = lossPredictor(lossOf(card), withProperties(card.material, flags), flags.method);
  const points = (await queriesOf(flags, reading, terminal)).map((query) => {
    const prediction = predictAt({
      ...query,
      temperatureC: query.temperatureC ?? flags.temperatureC,
    });
    return 'bT' in query ? prediction : checkedAgainst(prediction, query);
  });
  if (flags.out !== undefined) await writeOutput(flags.out, predictionCsv(points), flags.force);

  const error = errorOf(points);
  if (flags.json) {
    terminal.json({ points, error });
  } else {
    terminal.result(predictionTable(points));
    if (error) terminal.result(`\nAgainst the table's own losses: ${describeError(error)}`);
  }
  warnOfPoints(
    points.flatMap((point) => point.warnings),
    terminal,
  );
}
