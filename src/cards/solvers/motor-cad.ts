import type { Exporter } from '../export/job.js';
import { figure, textOf } from '../export/safe-text.js';

export const motorCad: Exporter = {
  summary: 'Motor-CAD, a section for an .mdb material database',
  write: (job) => {
    const { points } = job.curve();
    const rows = job.rows('W/kg');
    const [conductivity, thicknessM] = [job.want('conductivitySPerM'), job.want('thicknessM')];
    const scalars = {
      Density: job.want('densityKgPerM3'),
      ElectricalResistivity: conductivity && 1 / conductivity,
      LaminationThickness: thicknessM && thicknessM * 1e3,
    };
    job.notes.push(
      'Motor-CAD gets the curve and the loss table. Have it fit its own coefficients, and enter the thermal properties there.',
    );
    return textOf([
      `[${job.name('plain', ['header'])}]`,
      'Type=Fixed_Solid',
      'Solid Type=Steel',
      ...Object.entries(scalars).flatMap(([key, value]) =>
        value === undefined ? [] : [`${key}=${figure(value)}`],
      ),
      ...points.flatMap(({ bT, hAPerM }, i) => [`BValue[${i}]=${bT}`, `HValue[${i}]=${hAPerM}`]),
      ...rows.flatMap(({ frequencyHz, loss, bPeakT }, i) => [
        `Frequency[${i}]=${frequencyHz}`,
        `LossDensity[${i}]=${figure(loss)}`,
        `FluxDensity[${i}]=${figure(bPeakT)}`,
      ]),
    ]);
  },
};
