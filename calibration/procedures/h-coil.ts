import { sensorsOf } from '../../drivers/rig.js';
import { relativeOf, times, widened } from '../../src/analysis/uncertainty/uncertain.js';
import { InputError } from '../../src/errors.js';
import { doubtOf } from '../accuracy.js';
import type { Entry } from '../record.js';
import type { Procedure } from './procedure.js';
import { checkPlausible, ratioOf, recordCurrent, workingFrequencyHz } from './tones.js';

export const hCoil: Procedure = {
  summary: 'area-turns and delay of each H coil, in a solenoid',
  wirings: ['solenoid'],
  needsChannels: true,
  objection: ({ rig }) =>
    sensorsOf(rig).some(({ areaTurnsM2 }) => areaTurnsM2 !== undefined)
      ? undefined
      : 'The rig has no H coil. Add one under rig.channels, with its nominal areaTurnsM2.',
  async perform(bench) {
    const { rig, sensors, calibration } = bench;
    const [{ shuntOhm = NaN, gain }] = sensors;
    const shunt = calibration.find('shunt', sensors[0]);
    const currentShare = shunt
      ? relativeOf(shunt.resistanceOhm)
      : Math.hypot(
          doubtOf(rig, 'shuntPercent').size,
          gain === 1 ? 0 : doubtOf(rig, 'conditionerPercent').size,
        );
    const currentS =
      (shunt?.inductanceH.standardUncertainty ?? doubtOf(rig, 'shuntInductanceH').size) / shuntOhm;
    const entries: Entry[] = [];
    for (const [i, sensor] of sensors.entries()) {
      const { signal, areaTurnsM2: nominal } = sensor;
      if (nominal === undefined) continue;
      const solenoidPerM = await bench.connect('solenoid', sensor);
      if (solenoidPerM === undefined)
        throw new InputError("The solenoid's field per ampere is needed.");
      const { frequencyHz, signals, current } = await recordCurrent(
        bench,
        workingFrequencyHz(bench),
      );
      const omega = 2 * Math.PI * frequencyHz;
      // The coil gives dH/dt, a quarter period ahead of the current. Any part in phase with it is a delay.
      const { re, im } = ratioOf(signals[i], current);
      const size = Math.hypot(re.value, im.value);
      const areaTurnsM2 = times({ ...im, value: size }, nominal / (omega * solenoidPerM.value));
      checkPlausible(
        areaTurnsM2.value,
        nominal,
        `The area-turns of ${signal}, in m²,`,
        "Check that it lies along the solenoid's axis, the solenoid's constant, and areaTurnsM2 and gain in the rig.",
      );
      entries.push({
        procedure: 'h-coil',
        ...bench.stamp,
        signal,
        nominalAreaTurnsM2: nominal,
        solenoidPerM,
        areaTurnsM2: widened(areaTurnsM2, relativeOf(solenoidPerM), currentShare),
        delayS: {
          value: Math.atan(re.value / im.value) / omega,
          standardUncertainty: Math.hypot(re.standardUncertainty / size / omega, currentS),
        },
      });
    }
    return entries;
  },
};
