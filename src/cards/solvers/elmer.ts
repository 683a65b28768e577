import { fullBertotti, NO_EXCESS } from '../export/forms.js';
import type { Exporter, ExportJob } from '../export/job.js';
import { comments, figure, textOf } from '../export/safe-text.js';

type LossTerm = [coefficient: number, frequencyExponent: number, fieldExponent: number];

export const elmer: Exporter = {
  summary: 'Elmer, a .sif material for the transient FourierLoss solver',
  write: (job) => {
    const loss = fullBertotti(job, 'W/m3');
    if (!loss) return materialOf(job, 'FourierLoss', []);
    job.notes.push(
      'FourierLoss raises the sine and cosine parts separately, so a term whose field exponent is not 2 depends on the phase: the excess term by up to 19 %.',
    );
    return materialOf(job, 'FourierLoss', [
      [loss.kh, 1, loss.alpha],
      [loss.ke, 2, 2],
      [loss.ka, 1.5, 1.5],
    ]);
  },
};

export const elmerHarmonic: Exporter = {
  summary: 'Elmer, a .sif material for the time-harmonic MagnetoDynamicsCalcFields',
  write: (job) => {
    // This solver reads two terms, and applies the field exponent to B².
    const loss = job.refit(NO_EXCESS, 'W/m3');
    const solver = 'MagnetoDynamicsCalcFields with Calculate Harmonic Loss';
    if (!loss) return materialOf(job, solver, []);
    return materialOf(job, solver, [
      [loss.kh, 1, loss.alpha / 2],
      [loss.ke, 2, 1],
    ]);
  },
};

function materialOf(job: ExportJob, solver: string, terms: readonly LossTerm[]): string {
  const { points } = job.curve();
  const density = job.want('densityKgPerM3');
  const exponents = (kind: string, column: number): string =>
    `  Harmonic Loss ${kind} Exponent(${terms.length}) = Real ${terms.map((term) => figure(term[column])).join(' ')}`;
  return textOf([
    ...comments('!', job.provenance()),
    `! For ${solver} only: the other loss solver reads these keywords differently.`,
    `Material ${job.known.materialNumber ?? 1}`,
    `  Name = "${job.name()}"`,
    ...(density === undefined ? [] : [`  Density = ${figure(density)}`]),
    '  ! Zero for a laminated core, or the solver adds the eddy currents of a solid block.',
    '  Electric Conductivity = 0',
    '  ! The columns are B in T, then H in A/m.',
    '  H-B Curve = Variable "dummy"',
    '    Real',
    ...points.map(({ bT, hAPerM }) => `      ${bT} ${hAPerM}`),
    '    End',
    ...terms.map(([value], i) => `  Harmonic Loss Coefficient ${i + 1} = Real ${figure(value)}`),
    ...(terms.length > 0 ? [exponents('Frequency', 1), exponents('Field', 2)] : []),
    'End',
  ]);
}
