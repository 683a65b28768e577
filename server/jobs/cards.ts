import { rm } from 'node:fs/promises';
import { readCard, writeCard } from '../../protocols/cards/card-file.js';
import { readFluxWaveform, readMaterialData } from '../../protocols/inputs/material-data.js';
import { simulateCard } from '../../src/cards/across-sheet.js';
import { type Card, lossOf } from '../../src/cards/card.js';
import { exportCard } from '../../src/cards/export/export-card.js';
import { fitCard } from '../../src/cards/fit-card.js';
import { InputError } from '../../src/errors.js';
import { lossPredictor, residualsOf } from '../../src/models/loss/predict.js';
import { separationOf } from '../../src/models/loss/separation-table.js';
import { predictRotating } from '../../src/models/rotational/predict.js';
import type { CardView } from '../messages.js';
import { plainName } from '../workspace/workspace.js';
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

  async 'card.predict'({ path, points = [], waveform, waveformFile, reading, method }, context) {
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
    let alternating: ReturnType<typeof lossPredictor> | undefined;
    const predictions = [...points, ...(wave ? [wave] : [])].map((at) => {
      if ('axisRatio' in at && at.axisRatio !== undefined) {
        if (at.duty !== undefined)
          throw new InputError('A point with an axisRatio is a sine. Leave out its duty.');
        return predictRotating(card, { ...at, axisRatio: at.axisRatio });
      }
      alternating ??= lossPredictor(lossOf(card), card.material, method);
      return alternating(at);
    });
    if (wave && 'warnings' in wave) predictions.at(-1)?.warnings.push(...wave.warnings);
    return {
      points: predictions,
      waveform: wave && { timeS: Array.from(wave.timeS), bT: Array.from(wave.bT) },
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
