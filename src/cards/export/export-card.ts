import { InputError } from '../../errors.js';
import { listOf, nearestName } from '../../text.js';
import type { Card } from '../card.js';
import { elmer, elmerHarmonic } from '../solvers/elmer.js';
import { femag } from '../solvers/femag.js';
import { femm, femmLua } from '../solvers/femm.js';
import { getdp } from '../solvers/getdp.js';
import { mas } from '../solvers/mas.js';
import { maxwell, maxwellTab } from '../solvers/maxwell.js';
import { modelica } from '../solvers/modelica.js';
import { motorCad } from '../solvers/motor-cad.js';
import { ngspice } from '../solvers/ngspice.js';
import { comsol, comsolHb, comsolLoss, flux, jmag, jmagLoss } from '../solvers/plain-tables.js';
import { pyleecan } from '../solvers/pyleecan.js';
import { type Exporter, ExportJob, type ExportOptions, type Refit } from './job.js';

export const EXPORTERS: Readonly<Record<string, Exporter>> = {
  femm,
  'femm-lua': femmLua,
  maxwell,
  'maxwell-tab': maxwellTab,
  pyleecan,
  mas,
  getdp,
  elmer,
  'elmer-harmonic': elmerHarmonic,
  femag,
  'motor-cad': motorCad,
  ngspice,
  modelica,
  comsol,
  'comsol-hb': comsolHb,
  'comsol-loss': comsolLoss,
  flux,
  jmag,
  'jmag-loss': jmagLoss,
};

/** Each option's flag, and the formats that read it. */
const FORMATS_OWN_OPTIONS = {
  areaM2: ['--area-mm2', 'ngspice'],
  pathLengthM: ['--path-length-mm', 'ngspice'],
  materialNumber: ['--material-number', 'elmer'],
  materialKind: ['--material-kind', 'mas'],
};

export interface Exported {
  text: string;
  /** The solver's own loss formula, where it has one. */
  refit?: Refit;
  notes: string[];
  warnings: string[];
}

export function exportCard(card: Card, format: string, options: ExportOptions = {}): Exported {
  if (!Object.hasOwn(EXPORTERS, format)) {
    const names = Object.keys(EXPORTERS);
    throw new InputError(
      `There is no format "${format}". Did you mean ${nearestName(format, names)}? The formats are ${listOf(names, 'and')}.`,
    );
  }
  const { stackingFactor = 1 } = options;
  if (!(stackingFactor > 0 && stackingFactor <= 1)) {
    throw new InputError(
      `A stacking factor of ${stackingFactor} is impossible. Give the share of the stack that is metal, such as 0.96.`,
    );
  }
  const exporter = EXPORTERS[format];
  const job = new ExportJob(card, options);
  const text = exporter.write(job);
  if (stackingFactor < 1 && !exporter.takesStackingFactor) {
    job.warnings.push(
      'This format has no field for the stacking factor. The data are of the solid sheet: set the factor in the solver.',
    );
  }
  const unused = [
    ...Object.entries(FORMATS_OWN_OPTIONS).flatMap(([key, [flag, family]]) =>
      Reflect.get(options, key) !== undefined && !format.startsWith(family) ? [flag] : [],
    ),
    ...(options.frequencyHz !== undefined && !job.lastRefit && !format.startsWith('femm')
      ? ['--frequency-hz']
      : []),
    ...(options.minBPeakT !== undefined && !job.lastRefit ? ['--min-b-peak-t'] : []),
  ];
  if (unused.length > 0)
    job.warnings.push(`The ${format} file does not depend on ${listOf(unused, 'or')}.`);
  if (options.temperatureC !== undefined && !card.loss?.range.temperatureC && format !== 'mas') {
    job.warnings.push(
      `The card has no temperature term, so the file is at the temperature of its data, whatever --temperature-c says.`,
    );
  }
  const [notes, warnings] = [job.notes, job.warnings].map((lines) => [...new Set(lines)]);
  return { text, refit: job.lastRefit, notes, warnings };
}
