import { stat } from 'node:fs/promises';
import { Option } from 'commander';
import { writeOutput } from '../../../protocols/files.js';
import { readFluxLoci } from '../../../protocols/inputs/queries.js';
import type { Card } from '../../../src/cards/card.js';
import { withProperties } from '../../../src/cards/properties.js';
import { InputError } from '../../../src/errors.js';
import type { ReadingOptions } from '../../../src/formats/options.js';
import { type Bias, predictLoop } from '../../../src/models/hysteresis/predict.js';
import type { HysteresisSection } from '../../../src/models/hysteresis/section.js';
import { predictLocus } from '../../../src/models/hysteresis/vector/predict.js';
import { describeError } from '../../../src/models/loss/points.js';
import { finiteNumber, tesla } from '../../flags.js';
import { writtenAs } from '../../outputs.js';
import type { Terminal } from '../../terminal.js';
import type { PredictFlags } from '../flags.js';
import { type Answer, fieldTable, hysteresisReport, loopCsv } from '../hysteresis-report.js';
import { checkedAgainst, errorOf, predictionCsv, predictionTable } from '../predict-report.js';
import { queriesOf, told, warnOfPoints } from '../queries.js';
import type { CommandPart } from './part.js';

type Flags = PredictFlags & Bias;

export const hysteresisCommands: CommandPart<Bias> = {
  describe({ hysteresis }) {
    if (!hysteresis) return undefined;
    const { law, ...rest } = hysteresis;
    return {
      json: { ...rest, parameters: { ...law, model: undefined } },
      text: hysteresisReport(hysteresis),
    };
  },

  addPredictFlags(command) {
    const own = (flags: string, description: string): Option =>
      new Option(flags, description)
        .conflicts(['axisRatio', 'field'])
        .implies({ model: 'hysteresis' });
    command
      .optionsGroup('With a hysteresis model:')
      .addOption(own('--bias-t <B>', 'a DC flux density to add').argParser(tesla(finiteNumber)))
      .addOption(
        own('--bias-a-per-m <H>', 'in place of it, the mean of H')
          .argParser(finiteNumber)
          .conflicts('biasT'),
      )
      .addOption(own('--loops <FILE>', 'write H(t) and B(t) as CSV').argParser(writtenAs('csv')))
      // Here, since another model is asked first and would pass over these flags.
      .hook('preAction', () => {
        const { biasT, biasAPerM, loops, model } = command.opts<Flags>();
        if ((biasT ?? biasAPerM ?? loops) !== undefined && model !== 'hysteresis')
          throw new InputError(
            'A bias and --loops are for the hysteresis model. Leave out --model.',
          );
      });
  },

  async predict(card, flags, reading, terminal) {
    const section = sectionAskedFor(card, flags);
    if (!section) return false;
    const { densityKgPerM3 } = withProperties(card.material, flags);
    const answers = await answersOf(section, { ...flags, densityKgPerM3 }, reading, terminal);
    const rows = answers.map((answer) => ({ ...answer, loop: undefined }));
    if (flags.out !== undefined) await writeOutput(flags.out, predictionCsv(rows), flags.force);
    if (flags.loops !== undefined) await writeOutput(flags.loops, loopCsv(answers), flags.force);

    const error = errorOf(rows);
    if (flags.json) terminal.json({ points: flags.points === undefined ? answers : rows, error });
    else {
      const against = error ? [`Against the table's own losses: ${describeError(error)}`] : [];
      terminal.result([predictionTable(rows), fieldTable(answers), ...against].join('\n\n'));
    }
    warnOfPoints(
      rows.flatMap((row) => row.warnings),
      terminal,
    );
    return true;
  },
};

/** Beside a loss model, which answers for plain points, it takes what only it can do well. */
function sectionAskedFor({ hysteresis, loss }: Card, flags: Flags): HysteresisSection | undefined {
  if (flags.model === 'hysteresis') {
    if (!hysteresis)
      throw new InputError(
        'The card has no hysteresis model. Fit it from loops with --model play.',
      );
    if (flags.method !== undefined)
      throw new InputError('The hysteresis model follows the waveform itself. Leave out --method.');
    return hysteresis;
  }
  const isOpen = flags.model === undefined && flags.method === undefined;
  return isOpen && (flags.waveform !== undefined || !loss) ? hysteresis : undefined;
}

async function answersOf(
  section: HysteresisSection,
  flags: Flags,
  reading: ReadingOptions,
  terminal: Terminal,
): Promise<(Answer & { errorPercent?: number })[]> {
  const { waveform } = flags;
  // A file with one axis is read a second time, which a pipe would not survive.
  const isFile = waveform !== undefined && (await stat(waveform).catch(() => undefined))?.isFile();
  const read = isFile ? await readFluxLoci(waveform, reading) : undefined;
  if (read && read.loci.length > 0) {
    if ((flags.biasT ?? flags.biasAPerM) !== undefined)
      throw new InputError(
        `${waveform} holds a locus, for which a bias has no direction. Add it to the columns.`,
      );
    return told(read, terminal).loci.map((locus) => predictLocus(section, locus, flags));
  }
  return (await queriesOf(flags, reading, terminal)).map((query) => {
    const answer = predictLoop(section, query, flags);
    const isAsMeasured = !('bT' in query) && (flags.biasT ?? flags.biasAPerM) === undefined;
    return isAsMeasured ? { ...checkedAgainst(answer, query), ...answer } : answer;
  });
}
