import { InputError } from '../../errors.js';
import { rounded } from '../../text.js';
import type { Exporter } from '../export/job.js';
import { comments, figure, textOf } from '../export/safe-text.js';
import type { MajorLoop } from '../major-loop.js';

/** The language's keywords and built-in types, and the library that the record extends. */
const RESERVED =
  `algorithm and annotation block boolean break class connect connector constant constrainedby der
  discrete each else elseif elsewhen encapsulated end enumeration equation expandable extends
  external false final flow for function if import impure in initial inner input integer loop model
  modelica not operator or outer output package parameter partial protected public pure real record
  redeclare replaceable return stream string then time true type when while within`.split(/\s+/);

export const modelica: Exporter = {
  summary: 'Modelica FluxTubes, a hysteresis table record',
  write: (job) => {
    const loop = job.card.majorLoop;
    if (!loop) {
      throw new InputError(
        'This format needs a measured major loop, which the card lacks. Fit again with a run or a loop file among the inputs.',
      );
    }
    // The base record's default is 1 S/m.
    const { conductivitySPerM } = job.need('conductivitySPerM');
    if (loop.frequencyHz !== 0) {
      const measured = loop.frequencyHz
        ? `was measured at ${rounded(loop.frequencyHz)} Hz`
        : 'states no frequency';
      job.warnings.push(
        `The loop ${measured}. Unless it is quasi-static, includeEddyCurrents counts its eddy loss twice.`,
      );
    }
    const { thicknessM } = job.known;
    const name = job.name('identifier', RESERVED);
    const [peakAPerM, peakT] = [loop.rising.hAPerM, loop.rising.jT].map((v) => v[v.length - 1]);
    return textOf([
      ...comments('//', [
        ...job.provenance(),
        `The loop is measured up to ${rounded(peakT)} T and ${rounded(peakAPerM)} A/m.`,
        'The columns are H in A/m and the polarisation J in T: the model adds mu0*H itself.',
        `For eddy currents, set includeEddyCurrents and d${thicknessM ? ` = ${figure(thicknessM)}` : ''} on the component.`,
      ]),
      `record ${name}`,
      '  extends Modelica.Magnetic.FluxTubes.Material.HysteresisTableData.BaseData(',
      `    tabris = ${tableOf(loop.rising)},`,
      `    tabfal = ${tableOf(loop.falling)},`,
      `    sigma = ${figure(conductivitySPerM)});`,
      `end ${name};`,
    ]);
  },
};

function tableOf({ hAPerM, jT }: MajorLoop['rising']): string {
  const rows = new Map(hAPerM.map((h, i) => [figure(h), figure(jT[i])]));
  return `[\n${[...rows].map((row) => `      ${row.join(', ')}`).join(';\n')}]`;
}
