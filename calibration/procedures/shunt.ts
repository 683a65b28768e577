import { relativeOf, times, widened } from '../../src/analysis/uncertainty/uncertain.js';
import { InputError } from '../../src/errors.js';
import { doubtOf } from '../accuracy.js';
import type { Entry } from '../record.js';
import { isWinding } from '../sensor-sources.js';
import type { Procedure } from './procedure.js';
import { checkPlausible, ratioOf, recordCurrent, workingFrequencyHz } from './tones.js';

/** What a resistor that is sold as non-inductive may still have, as a standard uncertainty of L/R. */
const REFERENCE_TIME_CONSTANT_S = 2e-9;

export const shunt: Procedure = {
  summary: 'resistance and inductance of the shunt, against a reference resistor',
  wirings: ['reference-resistor'],
  needsChannels: true,
  async perform(bench) {
    const { sensors, frequenciesHz } = bench;
    const entries: Entry[] = [];
    for (const [drive, sensor] of sensors
      .filter(({ shuntOhm }) => shuntOhm !== undefined)
      .entries()) {
      const { signal, shuntOhm: nominalOhm = NaN } = sensor;
      const referenceOhm = await bench.connect('reference-resistor', sensor);
      if (referenceOhm === undefined)
        throw new InputError('The value of the reference resistor is needed.');
      const impedanceAt = async (
        wantedHz: number,
      ): Promise<ReturnType<typeof ratioOf> & { frequencyHz: number }> => {
        const { frequencyHz, signals, current } = await recordCurrent(bench, wantedHz, drive);
        const { re, im } = ratioOf(current, signals[sensors.findIndex(isWinding)]);
        const factor = Math.sign(re.value) * nominalOhm * referenceOhm.value;
        return { re: times(re, factor), im: times(im, factor), frequencyHz };
      };
      const [lowHz, highHz] = [workingFrequencyHz(bench), frequenciesHz[frequenciesHz.length - 1]];
      const low = await impedanceAt(lowHz);
      checkPlausible(
        low.re.value,
        nominalOhm,
        `The shunt of ${signal}, in ohms,`,
        "Check the reference's value and wiring, and shuntOhm in the rig.",
      );
      const high = highHz > lowHz ? await impedanceAt(highHz) : low;
      const inductanceH = times(high.im, 1 / (2 * Math.PI * high.frequencyHz));
      const timingS = Math.hypot(REFERENCE_TIME_CONSTANT_S, doubtOf(bench.rig, 'skewDriftS').size);
      entries.push({
        procedure: 'shunt',
        ...bench.stamp,
        signal,
        nominalOhm,
        referenceOhm,
        resistanceOhm: widened(low.re, relativeOf(referenceOhm)),
        inductanceH: {
          ...inductanceH,
          standardUncertainty: Math.hypot(inductanceH.standardUncertainty, timingS * nominalOhm),
        },
      });
    }
    return entries;
  },
};
