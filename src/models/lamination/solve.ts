import { InputError } from '../../errors.js';
import { solveCircular } from './circular.js';
import { solveComplex } from './complex-permeability.js';
import type { Lamination } from './description.js';
import type { Drive } from './drive.js';
import { solveWithExcess, withExcess } from './excess.js';
import { type LocalLaw, localLawOf } from './laws/local-law.js';
import { solveDiffusion, type SolverOptions } from './solver/refine.js';
import type { SheetSolution } from './solver/solution.js';

/** A circular flux is an imposed mean B with no course and no offset. */
export type Excitation = Drive & { isCircular?: boolean };

const ROUGH_LAYERS = 6;

/** The law's tables are built once, for all the operating points that follow. */
export function sheetSolver(
  { sheet, material, dynamics }: Lamination,
  options: SolverOptions = {},
): (excitation: Excitation) => SheetSolution {
  const { conductivitySPerM } = sheet;
  let law: LocalLaw | undefined;
  const diffuse = (excitation: Excitation, meanExcessFactor?: number): SheetSolution => {
    const { frequencyHz, peak: bPeakT, isCircular } = excitation;
    if (isCircular) return solveCircular(sheet, material, { frequencyHz, bPeakT });
    if (material.model === 'complex')
      return solveComplex(sheet, material, excitation, options.isRough ? ROUGH_LAYERS : undefined);
    law ??= localLawOf(material, dynamics);
    return solveDiffusion(sheet, { ...law, meanExcessFactor }, excitation, options);
  };
  return (excitation) => {
    const { isCircular, imposed } = excitation;
    if (!('v0' in dynamics)) {
      if (dynamics.model === 'none' || !(isCircular || material.model === 'complex'))
        return diffuse(excitation);
      throw new InputError(
        `The dynamics "${dynamics.model}" do not go with ${isCircular ? 'circular flux' : 'a complex permeability'}. Choose excess-1, excess-2 or none.`,
      );
    }
    if (imposed === 'mean-b')
      return withExcess(diffuse(excitation), dynamics, conductivitySPerM, excitation);
    if (material.model === 'complex') {
      throw new InputError(
        `With a complex permeability the dynamics "${dynamics.model}" need an imposed B. Give bPeakT, or write dynamics: { model: none }.`,
      );
    }
    return solveWithExcess((factor) => diffuse(excitation, factor), dynamics, conductivitySPerM);
  };
}
