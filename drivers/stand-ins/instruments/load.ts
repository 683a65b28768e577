import { checkValue } from '../../../src/formats/schema-check.js';
import type { BenchDescription, Wiring } from '../../instrument.js';
import { outputsOf, sensorsOf } from '../../rig.js';
import { optionsSchema } from '../../simulated/options.js';
import { Plant } from '../../simulated/plant.js';
import { RotationalPlant } from '../../simulated/rotational/plant.js';

/** What is wired between a stand-in's output and its inputs. */
export interface Load {
  retime(sampleRateHz: number): void;
  /** Play samples of each output on from where the last ones ended. Gives the volts at an input, by its number. */
  run(...outputsV: Float64Array[]): (input: number) => Float64Array;
}

/** The plant takes one step a sample at this many samples a period. */
export const STEPS_PER_PERIOD = 1024;

/** An amplifier and a specimen, with leads that can be moved. `options` are those of the driver `simulated`. */
export function specimenLoad(
  bench: BenchDescription,
  options: Record<string, unknown>,
): Load & { rewire(wiring: Wiring): void } {
  const settings = checkValue(options, optionsSchema, 'rig.instrument.options');
  const plant =
    bench.specimen.fixture === 'rotational'
      ? new RotationalPlant(settings, bench)
      : new Plant(settings, bench);
  const outputs = outputsOf(bench.rig);
  const inputs = sensorsOf(bench.rig).map(({ input }) => input);
  let rateHz = 0;
  return {
    retime(sampleRateHz) {
      if (sampleRateHz !== rateHz) plant.retime(sampleRateHz / STEPS_PER_PERIOD, STEPS_PER_PERIOD);
      rateHz = sampleRateHz;
    },
    run(...outputsV) {
      const silence = (): Float64Array => new Float64Array(outputsV[0].length);
      const drivesV = outputs.map((output) => outputsV.at(output) ?? silence());
      const volts: (Float64Array | undefined)[] =
        plant instanceof Plant ? plant.run(drivesV[0], 1) : plant.run(drivesV, 1);
      return (input) => volts[inputs.indexOf(input)] ?? silence();
    },
    rewire: (wiring) => void plant.jig.rewire(wiring),
  };
}

/** The output wired straight to every input. */
export const LOOP_BACK: Load = { retime: () => undefined, run: (driveV) => () => driveV };
