import { checkValue } from '../../../src/formats/document.js';
import type { BenchDescription } from '../../instrument.js';
import { sensorsOf } from '../../rig.js';
import { optionsSchema } from '../../simulated/options.js';
import { Plant } from '../../simulated/plant.js';

/** What is wired between a stand-in's output and its inputs. */
export interface Load {
  retime(sampleRateHz: number): void;
  /** Play samples on from where the last ones ended. Gives the volts at an input, by its number. */
  run(driveV: Float64Array): (input: number) => Float64Array;
}

/** The plant takes one step a sample at this many samples a period. */
export const STEPS_PER_PERIOD = 1024;

/** An amplifier and a specimen. `options` are those of the driver `simulated`. */
export function specimenLoad(bench: BenchDescription, options: Record<string, unknown>): Load {
  const plant = new Plant(checkValue(options, optionsSchema, 'rig.instrument.options'), bench);
  const inputs = sensorsOf(bench.rig).map(({ input }) => input);
  let rateHz = 0;
  return {
    retime(sampleRateHz) {
      if (sampleRateHz !== rateHz) plant.retime(sampleRateHz / STEPS_PER_PERIOD, STEPS_PER_PERIOD);
      rateHz = sampleRateHz;
    },
    run(driveV) {
      const volts: (Float64Array | undefined)[] = plant.run(driveV, 1);
      return (input) => volts[inputs.indexOf(input)] ?? new Float64Array(driveV.length);
    },
  };
}

/** The output wired straight to every input. */
export const LOOP_BACK: Load = { retime: () => undefined, run: (driveV) => () => driveV };
