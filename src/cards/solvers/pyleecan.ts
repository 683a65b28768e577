import { initialRelativePermeability } from '../curve/curve.js';
import { SQUARE_HYSTERESIS } from '../export/forms.js';
import type { Exporter } from '../export/job.js';
import { figure, inertText } from '../export/safe-text.js';

export const pyleecan: Exporter = {
  summary: 'Pyleecan, a material in JSON',
  write: (job) => {
    const curve = job.curve();
    const rows = job.rows('W/kg');
    const loss = job.refit(SQUARE_HYSTERESIS, 'W/kg', rows);
    // Pyleecan's own fit is on the absolute error, and misses low frequencies by half.
    const advice = loss
      ? [
          `Set k_hy = ${figure(loss.kh)}, k_ed = ${figure(loss.ke)} and k_ex = ${figure(loss.ka)} on LossModelBertotti, in place of its own fit.`,
        ]
      : [];
    job.notes.push(...advice);
    const conductivity = job.want('conductivitySPerM');
    const columns = (['frequencyHz', 'bPeakT', 'loss'] as const).map((key) =>
      rows.map((row) => figure(row[key])),
    );
    // An unknown is null, since Pyleecan would fill a missing key with a default of its own.
    const material = {
      __class__: 'Material',
      __version__: 'pyleecan_1.5.2',
      name: job.name(),
      desc: [...job.provenance(), ...advice].map(inertText).join('\n'),
      path: '',
      is_isotropic: true,
      elec: {
        __class__: 'MatElectrical',
        rho: conductivity === undefined ? null : figure(1 / conductivity),
        epsr: 1,
        alpha: 0,
      },
      struct: { __class__: 'MatStructural', rho: job.want('densityKgPerM3') ?? null },
      mag: {
        __class__: 'MatMagnetics',
        mur_lin: figure(initialRelativePermeability(curve)),
        Brm20: 0,
        alpha_Br: 0,
        Wlam: job.want('thicknessM') ?? null,
        is_BH_extrapolate: false,
        BH_curve: matrix(curve.points.map(({ hAPerM, bT }) => [hAPerM, bT])),
        LossData: rows.length > 0 ? matrix(columns) : null,
      },
    };
    return `${JSON.stringify(material, null, 2)}\n`;
  },
};

function matrix(value: number[][]): object {
  return { __class__: 'ImportMatrixVal', is_transpose: false, value };
}
