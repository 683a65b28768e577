import { type Command, Option } from 'commander';
import { readCard } from '../../protocols/cards/card-file.js';
import { refuseToReplace, writeOutput } from '../../protocols/files.js';
import { lossOf } from '../../src/cards/card.js';
import { withProperties } from '../../src/cards/properties.js';
import { describeError } from '../../src/models/loss/points.js';
import { lossPredictor } from '../../src/models/loss/predict.js';
import { WAVEFORM_METHODS } from '../../src/models/loss/waveform/methods.js';
import { celsius, type PredictFlags } from '../cards/flags.js';
import { COMMAND_PARTS } from '../cards/parts/index.js';
import {
  checkedAgainst,
  errorOf,
  predictionCsv,
  predictionTable,
} from '../cards/predict-report.js';
import { queriesOf } from '../cards/queries.js';
import { positiveNumber } from '../flags.js';
import { addTableFlags, readingOptionsOf } from '../reading-flags.js';
import type { Terminal } from '../terminal.js';

const WARNINGS_SHOWN = 6;

export function define(command: Command, terminal: Terminal): void {
  const fileOption = (flags: string, description: string, other: string): Option =>
    new Option(flags, description).conflicts(['bPeakT', 'duty', other]);
  command
    .argument('<card>', 'a material card')
    .option('--b-peak-t <b>', 'half of peak to peak; goes with --frequency-hz', positiveNumber)
    .option('--duty <share>', 'a triangle that rises for this share of the period', positiveNumber)
    .option('--temperature-c <t>', 'for the points that state none', celsius)
    .addOption(
      fileOption('--points <table>', 'operating points; a duty means a triangle', 'waveform'),
    )
    .addOption(fileOption('--waveform <file>', 'one period of B against time', 'points'))
    .addOption(
      new Option('--method <name>', "for waveforms, in place of the model's own").choices(
        Object.keys(WAVEFORM_METHODS),
      ),
    )
    .addOption(
      new Option(
        '--model <family>',
        'the section of the card that answers, if it has several',
      ).choices(['loss', ...Object.keys(COMMAND_PARTS)]),
    );
  for (const part of Object.values(COMMAND_PARTS)) part.addPredictFlags?.(command);
  addTableFlags(command);
  command
    .option('--out <file>', 'also write the points as CSV')
    .option('--force', 'replace that file if it exists')
    .option('--json', 'print the result as JSON')
    .action((path: string, flags: PredictFlags) => predict(path, flags, terminal));
}

async function predict(path: string, flags: PredictFlags, terminal: Terminal): Promise<void> {
  if (flags.out !== undefined) await refuseToReplace(flags.out, flags.force);
  const card = await readCard(path);
  const reading = readingOptionsOf(flags);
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
  const warnings = [...new Set(points.flatMap((point) => point.warnings))];
  for (const warning of warnings.slice(0, WARNINGS_SHOWN)) terminal.warn(warning);
  if (warnings.length > WARNINGS_SHOWN) {
    terminal.warn(
      `And ${warnings.length - WARNINGS_SHOWN} more; --json has each point's warnings.`,
    );
  }
}
