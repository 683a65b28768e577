import { writeCsv } from '../../formats/csv-writer.js';
import type { LossUnit } from '../../models/loss/model.js';
import { fullBertotti } from '../export/forms.js';
import type { Exporter, ExportJob } from '../export/job.js';
import { comments, figure, inertText, textOf } from '../export/safe-text.js';

// COMSOL, Flux and JMAG publish no material file, so they get tables to import or to type in.

export const comsol: Exporter = {
  summary: 'COMSOL, an interpolation table of B(H)',
  write: (job) => comsolTable(job, 'H (A/m)  B (T)', curveRows(job)),
};

export const comsolHb: Exporter = {
  summary: 'COMSOL, an interpolation table of H(B)',
  write: (job) =>
    comsolTable(
      job,
      'B (T)  H (A/m)',
      curveRows(job).map((row) => row.toReversed()),
    ),
};

export const comsolLoss: Exporter = {
  summary: 'COMSOL, an interpolation table of the loss in W/m³',
  write: (job) => comsolTable(job, 'f (Hz)  B peak (T)  P (W/m^3)', lossRows(job, 'W/m3')),
};

export const flux: Exporter = {
  summary: "Altair Flux, a CSV sheet of the modified Bertotti model's six numbers and the curve",
  write: (job) => {
    const curve = job.card.curve || !job.card.loss ? curveRows(job) : [];
    const loss = fullBertotti(job, 'W/m3');
    const numbers = loss && {
      k1: loss.kh,
      a1: loss.alpha,
      k2: loss.ke,
      a2: 2,
      k3: loss.ka,
      a3: 1.5,
    };
    const [title, ...sources] = job.provenance().map((line) => [inertText(line).trim(), '']);
    return writeCsv(title, [
      ...sources,
      ...(numbers
        ? [
            ['p [W/m3] = k1 B^a1 f + k2 (B f)^a2 + k3 (B f)^a3', ''],
            ...Object.entries(numbers).map(([name, value]) => [name, figure(value)]),
          ]
        : []),
      ...(curve.length > 0 ? [['H [A/m]', 'B [T]'], ...curve] : []),
    ]);
  },
};

export const jmag: Exporter = {
  summary: 'JMAG, the curve as CSV',
  write: (job) => writeCsv(['H [A/m]', 'B [T]'], curveRows(job)),
};

export const jmagLoss: Exporter = {
  summary: 'JMAG, the loss table as CSV',
  write: (job) => {
    const unit = job.card.loss?.lossUnit ?? 'W/kg';
    return writeCsv(['f [Hz]', 'B peak [T]', `P [${unit}]`], lossRows(job, unit));
  },
};

function curveRows(job: ExportJob): number[][] {
  return job.curve().points.map(({ hAPerM, bT }) => [hAPerM, bT]);
}

function lossRows(job: ExportJob, unit: LossUnit): number[][] {
  return job.table(unit).rows.map((row) => [row.frequencyHz, row.bPeakT, row.loss].map(figure));
}

/** Arguments first, the value last. The format has no units, so a comment gives them. */
function comsolTable(job: ExportJob, heading: string, rows: readonly number[][]): string {
  return textOf([
    ...comments('%', [...job.provenance(), heading]),
    ...rows.map((row) => row.join('\t')),
  ]);
}
