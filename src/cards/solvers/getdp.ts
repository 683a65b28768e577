import { MU0_H_PER_M } from '../../constants.js';
import { describeError } from '../../models/loss/points.js';
import { rounded } from '../../text.js';
import { initialRelativePermeability } from '../curve/curve.js';
import { fullBertotti } from '../export/forms.js';
import type { Exporter, ExportJob } from '../export/job.js';
import { comments, figure, textOf } from '../export/safe-text.js';

/** Lib_Materials.pro defines these, and GetDP refuses to define a function twice. */
const TEMPLATE_MATERIALS =
  'air aluminum copper gold rubber silicon steelgeneric steelsimpleanalytic steel3kw titanium'.split(
    ' ',
  );

/** h_Jiles divides cosh by sinh of He/a, and both overflow past this. */
const MAX_LANGEVIN_ARGUMENT = 710;

export const getdp: Exporter = {
  summary: 'GetDP and ONELAB, a .pro file for Lib_Materials.pro',
  write: (job) => {
    const hysteresis = jilesAthertonOf(job);
    // A card fitted to one or two loops has the five parameters and no curve.
    const curve = hysteresis && !job.card.curve ? undefined : job.curve();
    const density = job.want('densityKgPerM3');
    const unit = density === undefined ? (job.card.loss?.lossUnit ?? 'W/m3') : 'W/m3';
    const loss = fullBertotti(job, unit);
    const name = job.name('identifier', TEMPLATE_MATERIALS);
    const constants = {
      relative_magnetic_permeability: curve && initialRelativePermeability(curve),
      electric_conductivity: job.want('conductivitySPerM'),
      mass_density: density,
      loss_kh: loss?.kh,
      loss_alpha: loss?.alpha,
      loss_ke: loss?.ke,
      loss_ka: loss?.ka,
    };
    const lists = {
      magnetic_field_list: curve?.points.map(({ hAPerM }) => hAPerM),
      magnetic_flux_density_list: curve?.points.map(({ bT }) => bT),
      jiles_atherton: hysteresis?.values,
    };
    const curveUsage = [
      '// Include Lib_Materials.pro, then this file. Then, in a Function block:',
      `//   _materialName = "${name}"; Call DefineMaterialFunctions;`,
    ];
    return textOf([
      ...comments('//', job.provenance()),
      ...(curve ? curveUsage : []),
      ...(hysteresis
        ? [
            ...comments('//', hysteresis.remarks),
            `//   h_Jiles[{h}[1], {b}[1], {b}]{List[${name}_jiles_atherton]}`,
          ]
        : []),
      'Function {',
      ...(curve ? [`  Materials() += Str[ "${name}" ];`] : []),
      ...Object.entries(constants).flatMap(([key, value]) =>
        value === undefined ? [] : [`  ${name}_${key} = ${figure(value)};`],
      ),
      ...Object.entries(lists).flatMap(([key, values]) =>
        values ? [`  ${name}_${key}() = { ${values.join(', ')} };`] : [],
      ),
      '}',
    ]);
  },
};

/** GetDP's h_Jiles has the same form as the card's law, and takes its parameters in this order. */
function jilesAthertonOf(job: ExportJob): { values: number[]; remarks: string[] } | undefined {
  const { hysteresis } = job.card;
  if (!hysteresis) return undefined;
  const { law, range, error } = hysteresis;
  if (law.model !== 'jiles-atherton') {
    job.notes.push(
      `The ${law.model} model is left out. Fit with --model jiles-atherton to export hysteresis.`,
    );
    return undefined;
  }
  const { msAPerM, aAPerM, kAPerM, c, alpha } = law;
  const overflowAPerM = MAX_LANGEVIN_ARGUMENT * aAPerM - alpha * msAPerM;
  const overflowT = MU0_H_PER_M * (overflowAPerM + msAPerM * (1 - 1 / MAX_LANGEVIN_ARGUMENT));
  const overflow = `With these parameters GetDP's h_Jiles returns NaN past ${rounded(overflowT, 3)} T and ${rounded(overflowAPerM, 3)} A/m. Keep the flux below that, or use the curve.`;
  job.warnings.push(overflow);
  return {
    values: [msAPerM, aAPerM, kAPerM, c, alpha].map(figure),
    remarks: [
      `Static hysteresis as Ms, a, k, c, alpha, fitted up to ${rounded(range.maxBT)} T. Loop areas: ${describeError(error)}`,
      overflow,
    ],
  };
}
