import { initialRelativePermeability } from '../curve/curve.js';
import { fullBertotti } from '../export/forms.js';
import type { Exporter } from '../export/job.js';
import { comments, figure, textOf } from '../export/safe-text.js';

/** Lib_Materials.pro defines these, and GetDP refuses to define a function twice. */
const TEMPLATE_MATERIALS =
  'air aluminum copper gold rubber silicon steelgeneric steelsimpleanalytic steel3kw titanium'.split(
    ' ',
  );

export const getdp: Exporter = {
  summary: 'GetDP and ONELAB, a .pro file for Lib_Materials.pro',
  write: (job) => {
    const curve = job.curve();
    const density = job.want('densityKgPerM3');
    const unit = density === undefined ? (job.card.loss?.lossUnit ?? 'W/m3') : 'W/m3';
    const loss = fullBertotti(job, unit);
    const name = job.name('identifier', TEMPLATE_MATERIALS);
    const constants = {
      relative_magnetic_permeability: initialRelativePermeability(curve),
      electric_conductivity: job.want('conductivitySPerM'),
      mass_density: density,
      loss_kh: loss?.kh,
      loss_alpha: loss?.alpha,
      loss_ke: loss?.ke,
      loss_ka: loss?.ka,
    };
    const listOf = (key: 'hAPerM' | 'bT'): string => curve.points.map((p) => p[key]).join(', ');
    return textOf([
      ...comments('//', job.provenance()),
      '// Include Lib_Materials.pro, then this file. Then, in a Function block:',
      `//   _materialName = "${name}"; Call DefineMaterialFunctions;`,
      'Function {',
      `  Materials() += Str[ "${name}" ];`,
      ...Object.entries(constants).flatMap(([key, value]) =>
        value === undefined ? [] : [`  ${name}_${key} = ${figure(value)};`],
      ),
      `  ${name}_magnetic_field_list() = { ${listOf('hAPerM')} };`,
      `  ${name}_magnetic_flux_density_list() = { ${listOf('bT')} };`,
      '}',
    ]);
  },
};
