import { SQUARE_HYSTERESIS } from '../export/forms.js';
import type { Exporter } from '../export/job.js';
import { figure, textOf } from '../export/safe-text.js';

export const maxwell: Exporter = {
  summary: 'Ansys Maxwell, a .amat library',
  takesStackingFactor: true,
  write: (job) => {
    const numbers = job.curve().points.flatMap(({ hAPerM, bT }) => [hAPerM, bT]);
    const loss = job.refit(SQUARE_HYSTERESIS, 'W/m3');
    const { stackingFactor } = job.known;
    const name = job.name();
    const properties = [
      "CoordinateSystemType='Cartesian'",
      'BulkOrSurfaceType=1',
      ...block('PhysicsTypes', ["set('Electromagnetic')"]),
      ...block('permeability', [
        "property_type='nonlinear'",
        "BTypeForSingleCurve='normal'",
        "HUnit='A_per_meter'",
        "BUnit='tesla'",
        'IsTemperatureDependent=false',
        // The count is of numbers, not of pairs.
        ...block('BHCoordinates', [
          "DimUnits[2: '', '']",
          `Points[${numbers.length}: ${numbers.join(', ')}]`,
        ]),
        ...block('Temperatures', []),
      ]),
      ...scalar('conductivity', job.want('conductivitySPerM')),
      ...(loss
        ? [
            ...choice('core_loss_type', 'Electrical Steel'),
            // Maxwell's kc is the eddy coefficient, and its ke the excess one.
            ...scalar('core_loss_kh', loss.kh),
            ...scalar('core_loss_kc', loss.ke),
            ...scalar('core_loss_ke', loss.ka),
            ...scalar('core_loss_kdc', 0),
            // Maxwell's default depth of cut-edge damage. It is not the sheet's thickness.
            "core_loss_equiv_cut_depth='0.001meter'",
          ]
        : []),
      ...scalar('mass_density', job.want('densityKgPerM3')),
      ...(stackingFactor === undefined
        ? []
        : [
            ...choice('stacking_type', 'Lamination'),
            ...scalar('stacking_factor', stackingFactor),
            ...choice('stacking_direction', 'V(3)'),
          ]),
    ];
    if (stackingFactor !== undefined) job.notes.push('The sheets are stacked along z, V(3).');
    return textOf(block(name, block('MaterialDef', block(name, properties))));
  },
};

export const maxwellTab: Exporter = {
  summary: 'Ansys Maxwell, the curve as a .tab file',
  write: (job) =>
    textOf([
      '"H (A_per_meter)"\t"B (tesla)"',
      ...job.curve().points.map(({ hAPerM, bT }) => `${hAPerM}\t${bT}`),
    ]),
};

function block(name: string, lines: readonly string[]): string[] {
  return [`$begin '${name}'`, ...lines.map((line) => `\t${line}`), `$end '${name}'`];
}

function scalar(key: string, value: number | undefined): string[] {
  return value === undefined ? [] : [`${key}='${figure(value)}'`];
}

function choice(key: string, value: string): string[] {
  return block(key, ["property_type='ChoiceProperty'", `Choice='${value}'`]);
}
