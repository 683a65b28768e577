import { coefficient, fitFormula } from '../../models/loss/fit/formula.js';
import { levelsOf } from '../../models/loss/fit/levels.js';
import { jordan } from '../../models/loss/laws/jordan.js';
import type { Parameters, Sample } from '../../models/loss/model.js';
import { classicalKePerVolume } from '../../models/loss/separation.js';
import { rounded } from '../../text.js';
import { initialRelativePermeability, largestPermeabilityHPerM } from '../curve/curve.js';
import type { Exporter, ExportJob, LossForm } from '../export/job.js';
import { comments, figure, textOf } from '../export/safe-text.js';
import { rowsNear } from '../export/sine-table.js';

const MAINS_HZ = 50;
/** Thickness over skin depth at which the eddy loss is 5 % below the classical one. */
const SKIN_ONSET = 2.45;

export const femm: Exporter = {
  summary: 'FEMM, a block for matlib.dat',
  takesStackingFactor: true,
  write: (job) => {
    const { name, mu, sigma, lamination, lag, fill } = propertiesOf(job);
    const { points } = job.curve();
    // FEMM wants every key, in this order, and rejects a comment. H_c would make it a magnet.
    const keys = {
      BlockName: `"${name}"`,
      Mu_x: mu,
      Mu_y: mu,
      H_c: 0,
      H_cAngle: 0,
      J_re: 0,
      J_im: 0,
      Sigma: sigma,
      d_lam: lamination,
      Phi_h: lag,
      Phi_hx: 0,
      Phi_hy: 0,
      LamType: 0,
      LamFill: fill,
      NStrands: 0,
      WireD: 0,
      BHPoints: points.length,
    };
    return textOf([
      '<BeginBlock>',
      ...Object.entries(keys).map(([key, value]) => `<${key}> = ${value}`),
      ...points.map(({ bT, hAPerM }) => `\t${bT}\t${hAPerM}`),
      '<EndBlock>',
    ]);
  },
};

export const femmLua: Exporter = {
  summary: 'FEMM, a Lua script',
  takesStackingFactor: true,
  write: (job) => {
    const { name, mu, sigma, lamination, lag, fill } = propertiesOf(job);
    // The fill comes before the lamination type here, and after it in the library.
    const values = [mu, mu, 0, 0, sigma, lamination, lag, fill, 0, 0, 0, 0, 0];
    return textOf([
      ...comments('--', job.provenance()),
      `mi_addmaterial("${name}", ${values.join(', ')})`,
      // FEMM inserts the origin itself.
      ...job
        .curve()
        .points.slice(1)
        .map(({ bT, hAPerM }) => `mi_addbhpoint("${name}", ${bT}, ${hAPerM})`),
    ]);
  },
};

type Properties = { name: string } & Record<'mu' | 'sigma' | 'lamination' | 'lag' | 'fill', number>;

/** In FEMM's units: MS/m, mm and degrees. */
function propertiesOf(job: ExportJob): Properties {
  const curve = job.curve();
  const { thicknessM, stackingFactor = 1 } = job.known;
  const muMax = largestPermeabilityHPerM(curve);
  const loss = lossPerVolume(job);

  let sigmaSPerM = loss ? 0 : sheetConductivity(job, 'Sigma is 0 and FEMM finds no eddy loss');
  if (loss && thicknessM !== undefined) {
    sigmaSPerM = loss.ke / classicalKePerVolume(1, thicknessM);
    const skinHz = (SKIN_ONSET / thicknessM) ** 2 / (Math.PI * muMax * sigmaSPerM);
    if (skinHz < (job.lastRefit?.range.frequencyHz.max ?? 0)) {
      job.warnings.push(
        `Above about ${rounded(skinHz, 2)} Hz, FEMM's own skin effect takes its eddy loss below this fit.`,
      );
    }
  }
  // FEMM scales the lag by the permeability, so that its loss is π·f·B²·sin(Phi_h)/μ max.
  const sine = ((loss?.kh ?? 0) * muMax) / Math.PI;
  if (sine > 1) {
    job.warnings.push(
      `FEMM's largest lag, 90°, gives only ${rounded(100 / sine, 2)} % of the hysteresis term with this curve.`,
    );
  }
  return {
    name: job.name(),
    mu: figure(initialRelativePermeability(curve)),
    sigma: figure(sigmaSPerM / 1e6),
    lamination: figure((thicknessM ?? 0) * 1e3),
    lag: figure((Math.asin(Math.min(1, sine)) * 180) / Math.PI),
    fill: stackingFactor,
  };
}

/** Jordan's kh and ke, which are all that FEMM can follow. */
function lossPerVolume(job: ExportJob): Parameters | undefined {
  const { thicknessM, conductivitySPerM, frequencyHz = MAINS_HZ } = job.known;
  if (job.card.loss?.lossUnit === 'W/kg') {
    if (job.want('densityKgPerM3', 'the measured loss is left out: Phi_h is 0') === undefined)
      return undefined;
  }
  const rows = job.rows('W/m3');
  if (rows.length === 0) return undefined;
  if (thicknessM !== undefined && levelsOf(rows, 'frequencyHz').length > 1) {
    const loss = job.refit(jordan, 'W/m3', rows);
    const own = conductivitySPerM ? `, ${rounded(conductivitySPerM / 1e6)} MS/m` : '';
    job.notes.push(
      `Sigma is the value that gives the fitted ke. It takes in the excess loss, and is not the material's conductivity${own}.`,
    );
    return loss;
  }

  const nearest = rowsNear(rows, frequencyHz, 1, 1);
  const sigma = sheetConductivity(
    job,
    `the eddy term is left out: the hysteresis lag carries the whole loss at ${nearest[0].frequencyHz} Hz, and holds there only`,
  );
  return job.refit(lagBeside(classicalKePerVolume(sigma, thicknessM ?? 0)), 'W/m3', nearest);
}

/** Zero unless the thickness is known too: without it, FEMM takes the core for a solid block. */
function sheetConductivity(job: ExportJob, consequence: string): number {
  if (job.want('thicknessM', consequence) === undefined) return 0;
  return job.want('conductivitySPerM', consequence) ?? 0;
}

function lagBeside(ke: number): LossForm {
  return {
    law: jordan.law,
    equation: (parameters) => (ke > 0 ? jordan.equation(parameters) : 'P = kh·f·B²'),
    fit: (samples: readonly Sample[]) =>
      fitFormula(jordan.law, samples, { kh: coefficient(samples, 1, 2, 1), ke }),
  };
}
