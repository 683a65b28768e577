import { writeOutput } from '../../../protocols/files.js';
import { readFluxWaveform, readOperatingPoints } from '../../../protocols/inputs/queries.js';
import { InputError } from '../../../src/errors.js';
import type { ReadingOptions } from '../../../src/formats/options.js';
import type { LossPoint } from '../../../src/material-data.js';
import { type Drive, driveOfSamples } from '../../../src/models/lamination/drive.js';
import { driveAt } from '../../../src/models/lamination/fit/samples.js';
import { describeError, operatingPointOf } from '../../../src/models/loss/points.js';
import { positiveNumber } from '../../flags.js';
import type { Terminal } from '../../terminal.js';
import type { PredictFlags } from '../flags.js';
import { laminationReport, parametersOf } from '../lamination-report.js';
import { checkedAgainst, errorOf, predictionCsv, predictionTable } from '../predict-report.js';
import type { CommandPart } from './part.js';

export const laminationCommands: CommandPart<object> = {
  addFitFlags(command) {
    command.option(
      '--small-loop-t <B>',
      'for lamination-complex: the largest peak that counts; else the least in the data',
      positiveNumber,
    );
  },

  describe: ({ lamination }) =>
    lamination && {
      json: { ...lamination, parameters: parametersOf(lamination) },
      text: laminationReport(lamination),
    },

  async predict(card, flags, reading, terminal) {
    const { lamination } = card;
    const isOnlyAnswer = lamination !== undefined && !card.loss && flags.model === undefined;
    if (flags.model !== 'lamination' && !isOnlyAnswer) return false;
    if (!lamination)
      throw new InputError('The card has no lamination section. Fit it with --model lamination.');
    if (flags.method !== undefined)
      throw new InputError('The lamination model solves the waveform itself. Leave out --method.');

    const { exciteCard } = await import('../../../src/cards/across-sheet.js');
    const sheet = { densityKgPerM3: flags.densityKgPerM3 };
    const results = (await queriesOf(flags, reading, terminal)).map(({ drive, measured }) => {
      const temperatureC = measured.temperatureC ?? flags.temperatureC;
      const solved = exciteCard(card, drive, { sheet, temperatureC });
      const { lossWPerKg, lossWPerM3, energyJPerM3, partsWPerKg, partsWPerM3, warnings } = solved;
      const losses = { lossWPerKg, lossWPerM3, energyJPerM3, partsWPerKg, partsWPerM3 };
      const extrapolated = solved.extrapolated ?? false;
      const at = { ...operatingPointOf(measured), temperatureC };
      return {
        solved,
        row: checkedAgainst({ ...at, ...losses, extrapolated, warnings }, measured),
      };
    });
    const rows = results.map(({ row }) => row);
    if (flags.out !== undefined) await writeOutput(flags.out, predictionCsv(rows), flags.force);

    const error = errorOf(rows);
    if (flags.json) {
      // One point comes with its loop and profiles; a table of them would drown in these.
      const bulk = rows.length > 1 && { loop: undefined, profile: undefined };
      const points = results.map(({ solved, row }) =>
        lamination.isCurveAssumed
          ? { ...row, converged: solved.converged }
          : { ...solved, ...row, ...bulk },
      );
      terminal.json({ points, error });
    } else {
      terminal.result(predictionTable(rows));
      if (error) terminal.result(`\nAgainst the table's own losses: ${describeError(error)}`);
    }
    for (const warning of new Set(rows.flatMap(({ warnings }) => warnings))) terminal.warn(warning);
    if (results.some(({ solved }) => !solved.converged)) terminal.exitStatus = 1;
    return true;
  },
};

async function queriesOf(
  { points, waveform, frequencyHz, bPeakT, duty }: PredictFlags,
  reading: ReadingOptions,
  terminal: Terminal,
): Promise<{ drive: Drive; measured: LossPoint }[]> {
  const told = <Read extends { notes: string[]; warnings: string[] }>(read: Read): Read => {
    for (const note of read.notes) terminal.note(note);
    for (const warning of read.warnings) terminal.warn(warning);
    return read;
  };
  if (waveform !== undefined) {
    const flux = told(await readFluxWaveform(waveform, reading));
    const drive = driveOfSamples('mean-b', flux.frequencyHz, flux.timeS, flux.bT);
    return [{ drive, measured: { frequencyHz: drive.frequencyHz, bPeakT: drive.peak } }];
  }
  let asked: LossPoint[];
  if (points !== undefined) asked = told(await readOperatingPoints(points, reading)).points;
  else if (frequencyHz !== undefined && bPeakT !== undefined)
    asked = [{ frequencyHz, bPeakT, duty }];
  else {
    throw new InputError(
      'Say what to predict: --frequency-hz with --b-peak-t, or --points TABLE, or --waveform FILE.',
    );
  }
  return asked.map((measured) => ({ drive: driveAt(measured), measured }));
}
