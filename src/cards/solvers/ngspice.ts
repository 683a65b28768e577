import type { Exporter } from '../export/job.js';
import { comments, figure, textOf } from '../export/safe-text.js';

const PER_LINE = 8;

export const ngspice: Exporter = {
  summary: 'ngspice, a lossless core model',
  takesStackingFactor: true,
  write: (job) => {
    const { points } = job.curve();
    const { areaM2, pathLengthM } = job.need('areaM2', 'pathLengthM');
    const area = figure(areaM2 * (job.known.stackingFactor ?? 1));
    const name = job.name('identifier').toLowerCase();
    job.notes.push("ngspice's core follows the curve and has no loss.");
    // With one sign only, ngspice continues the first segment into negative fields.
    const arrayOf = (parameter: string, key: 'hAPerM' | 'bT'): string[] => {
      const half = points.slice(1).map((point) => point[key]);
      const values = [...half.map((value) => -value).reverse(), 0, ...half];
      const lines = Array.from({ length: Math.ceil(values.length / PER_LINE) }, (_, i) =>
        values.slice(i * PER_LINE, (i + 1) * PER_LINE).join(' '),
      );
      return `${parameter}=[${lines.join('\n')}]`.split('\n').map((line) => `+ ${line}`);
    };
    return textOf([
      ...comments('*', job.provenance()),
      '* To wind it:  .model winding lcouple (num_turns=100)',
      '*              A1 (p n) (m 0) winding',
      `*              A2 (m 0) ${name}`,
      `.model ${name} core (area=${area} length=${figure(pathLengthM)} mode=1 input_domain=0.001 fraction=true`,
      ...arrayOf('h_array', 'hAPerM'),
      ...arrayOf('b_array', 'bT'),
      '+ )',
    ]);
  },
};
