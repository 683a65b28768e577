import { InputError } from '../../errors.js';
import { solveCircular } from './circular.js';
import { solveComplex } from './complex.js';
import type { Lamination } from './description.js';
import type { Drive } from './drive.js';
import { withExcess } from './excess.js';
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
  let law: LocalLaw | undefined;
  const diffuse = (excitation: Excitation): SheetSolution => {
    const { frequencyHz, peak: bPeakT, isCircular } = excitation;
    if (isCircular) return solveCircular(sheet, material, { frequencyHz, bPeakT });
    if (material.model === 'complex')
      return solveComplex(sheet, material, excitation, options.isRough ? ROUGH_LAYERS : undefined);
    law ??= localLawOf(material, dynamics);
    return solveDiffusion(sheet, law, excitation, options);
  };
  return (excitation) => {
    const { frequencyHz, isCircular = false, imposed } = excitation;
    if ('v0' in dynamics) {
      if (imposed === 'surface-h') {
        throw new InputError(
          `The dynamics "${dynamics.model}" take their loss from an imposed mean B. For an imposed H choose viscous, dynamic-preisach or fractional.`,
        );
      }
      const { conductivitySPerM } = sheet;
      return withExcess(diffuse(excitation), dynamics, conductivitySPerM, frequencyHz, isCircular);
    }
    if (dynamics.model !== 'none' && (isCircular || material.model === 'complex')) {
      throw new InputError(
        `The dynamics "${dynamics.model}" do not go with ${isCircular ? 'circular flux' : 'a complex permeability'}. Choose excess-1, excess-2 or none.`,
      );
    }
    return diffuse(excitation);
  };
}
