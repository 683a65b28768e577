import { rm } from 'node:fs/promises';
import { readCard, writeCard } from '../../protocols/cards/card-file.js';
import { readMaterialData } from '../../protocols/inputs/material-data.js';
import { readFluxWaveform } from '../../protocols/inputs/queries.js';
import { simulateCard } from '../../src/cards/across-sheet.js';
import { type Card, lossOf } from '../../src/cards/card.js';
import { exportCard } from '../../src/cards/export/export-card.js';
import { fitCard } from '../../src/cards/fit-card.js';
import { InputError } from '../../src/errors.js';
import type { OperatingPoint } from '../../src/material-data.js';
import { predictLoop } from '../../src/models/hysteresis/predict.js';
import {
  type FluxWaveform,
  lossPredictor,
  type Prediction,
  residualsOf,
} from '../../src/models/loss/predict.js';
import { separationOf } from '../../src/models/loss/separation-table.js';
import { predictRotating } from '../../src/models/rotational/predict.js';
import { thinned } from '../bench/shapes.js';
import type { CardView, Checked, Trace } from '../messages.js';
import { plainName } from '../workspace/file-names.js';
import type { Handlers } from './handlers.js';
import { readingOptionsOf } from './reading.js';

/** What each solver expects a file to end in. The rest take plain text. */
const EXTENSIONS: Record<string, string | undefined> = {
  femm: 'dat',
  'femm-lua': 'lua',
  maxwell: 'amat',
  'maxwell-tab': 'tab',
  pyleecan: 'json',
  mas: 'json',
  getdp: 'pro',
  elmer: 'sif',
  'elmer-harmonic': 'sif',
  femag: 'json',
  'motor-cad': 'mdb',
  ngspice: 'lib',
  modelica: 'mo',
  flux: 'csv',
  jmag: 'csv',
  'jmag-loss': 'csv',
};

export const CARDS: Handlers<'fit' | `card.${'open' | 'predict' | 'profile' | 'export'}`> = {
  async fit({ paths, reading, options }, context) {
    const { workspace, report } = context;
    const data = await readMaterialData(
      paths.map((path) => workspace.locate(path)),
      readingOptionsOf(reading, context),
    );
    report('Fitting');
    const card = await fitCard(
      { ...data, warnings: data.warnings.map((text) => workspace.shortened(text)) },
      {
        ...options,
        onProgress: (done, total) =>
          report(`Validating model ${done + 1} of ${total}`, done / total),
      },
    );
    const path = workspace.reserve('cards', card.name.replaceAll(' ', '-'), '.json');
    await writeCard(path, card, true).catch(async (error: unknown) => {
      await rm(path, { force: true });
      throw error;
    });
    return viewOf(workspace.nameOf(path), card, data.notes);
  },

  'card.open': async ({ path }, { workspace }) =>
    viewOf(path, await readCard(workspace.locate(path)), []),

  async 'card.predict'({ path, points = [], waveform, waveformFile, reading, ...how }, context) {
    const { workspace } = context;
    const card = await readCard(workspace.locate(path));
    if (waveform && waveform.timeS.length !== waveform.bT.length)
      throw new InputError(
        'waveform.timeS and waveform.bT differ in length. Give a time for each value.',
      );
    const wave =
      waveformFile === undefined
        ? waveform
        : await readFluxWaveform(
            workspace.locate(waveformFile),
            readingOptionsOf(reading, context),
          );
    const answers = [...points, ...(wave ? [wave] : [])].map(predictorOf(card, how));
    const predictions = answers.map((answer) => ({ ...answer, loop: undefined }));
    const loop = answers.at(-1)?.loop;
    if (wave && 'warnings' in wave) predictions.at(-1)?.warnings.push(...wave.warnings);
    return {
      points: predictions,
      waveform: wave && { timeS: Array.from(wave.timeS), bT: Array.from(wave.bT) },
      loop: loop && { hAPerM: thinned(loop.hAPerM), bT: thinned(loop.bT) },
    };
  },

  async 'card.profile'({ path, properties, ...point }, { workspace }) {
    const card = await readCard(workspace.locate(path));
    return simulateCard({ ...card, material: { ...card.material, ...properties } }, point);
  },

  async 'card.export'({ path, format, options }, { workspace }) {
    const card = await readCard(workspace.locate(path));
    const exported = exportCard(card, format, options);
    const name = plainName((options?.name ?? card.name).replaceAll(' ', '-'));
    return { ...exported, fileName: `${name}-${format}.${EXTENSIONS[format] ?? 'txt'}` };
  },
};

function predictorOf(
  card: Card,
  { method, model }: Pick<Checked<'card.predict'>, 'method' | 'model'>,
): (at: (OperatingPoint & { axisRatio?: number }) | FluxWaveform) => Prediction & { loop?: Trace } {
  const { hysteresis, material } = card;
  let byLossModel: ReturnType<typeof lossPredictor> | undefined;
  return (at) => {
    if ('axisRatio' in at && at.axisRatio !== undefined) {
      if ((at.duty ?? method) !== undefined || model === 'hysteresis')
        throw new InputError(
          'An axisRatio is for a sine and the rotational model. Leave out duty, method and model.',
        );
      return predictRotating(card, { ...at, axisRatio: at.axisRatio });
    }
    if (model !== 'hysteresis')
      return (byLossModel ??= lossPredictor(lossOf(card), material, method))(at);
    if (!hysteresis)
      throw new InputError(
        'The card has no hysteresis model. Fit it from loops with the model play.',
      );
    if (method !== undefined)
      throw new InputError('The hysteresis model follows the waveform itself. Leave out method.');
    return predictLoop(hysteresis, at, material);
  };
}

function viewOf(path: string, card: Card, notes: string[]): CardView {
  const { loss, material } = card;
  return {
    path,
    card,
    residuals: loss ? residualsOf(loss) : [],
    separation: loss && separationOf(loss, material),
    notes,
  };
}
