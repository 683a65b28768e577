import { times, widened } from '../../src/analysis/uncertainty/uncertain.js';
import { MeasurementError } from '../../src/errors.js';
import { doubtOf } from '../accuracy.js';
import { fixtureOf } from '../in-force.js';
import { isWinding } from '../sensor-sources.js';
import type { Procedure } from './procedure.js';
import { ratioOf, recordCurrent, standsClear, workingFrequencyHz } from './tones.js';

export const airFlux: Procedure = {
  summary: 'mutual inductance of the empty fixture',
  wirings: ['empty-fixture'],
  needsChannels: true,
  objection: ({ specimen }) =>
    'primaryTurns' in specimen
      ? undefined
      : 'This fixture has no secondary winding whose air flux could be found.',
  async perform(bench) {
    const { specimen, sensors, rig } = bench;
    await bench.connect('empty-fixture');
    const { frequencyHz, signals, current } = await recordCurrent(bench, workingFrequencyHz(bench));
    const { im } = ratioOf(signals[sensors.findIndex(isWinding)], current);
    const hasInductor = 'airFluxCompensated' in specimen && specimen.airFluxCompensated;
    if (!hasInductor && !standsClear(im)) {
      throw new MeasurementError(
        'No signal on the secondary: even an empty fixture induces a voltage. Check the winding, its cable and its input.',
      );
    }
    // Behind a mutual inductor the rest may have either sign. Without one, a negative sign is that of swapped leads.
    const mutualH = times(
      im,
      (hasInductor ? 1 : Math.sign(im.value)) / (2 * Math.PI * frequencyHz),
    );
    return [
      {
        procedure: 'air-flux',
        ...bench.stamp,
        fixture: fixtureOf(specimen),
        mutualInductanceH: widened(mutualH, doubtOf(rig, 'shuntPercent').size),
      },
    ];
  },
};
