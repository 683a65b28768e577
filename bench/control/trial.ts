import { SimulatedInstrument } from '../../drivers/simulated/instrument.js';
import { optionsSchema } from '../../drivers/simulated/options.js';
import { Engine } from '../../protocols/engine/engine.js';
import type { Ending, Listener } from '../../protocols/engine/events.js';
import { pointsOf } from '../../protocols/plan/points.js';
import type { Test } from '../../protocols/test-file/schema.js';
import type { HysteresisModel } from '../../src/models/hysteresis/model.js';

interface TrialPoint {
  index: number;
  converged: boolean;
  updates: number;
  periods: number;
  dcFluxT: number;
  codes: string[];
}

export interface Trial {
  ending: Ending;
  points: TrialPoint[];
  /** The true peak current of the whole run over its limit. */
  currentShare: number;
  /** Periods of excitation, the opening and the demagnetisations included. */
  allPeriods: number;
}

/** Run a test on the simulated bench, with no files, and hold it against what really happened. */
export async function trial(
  test: Test,
  extras: { hysteresis?: HysteresisModel; listener?: Listener } = {},
): Promise<Trial> {
  const instrument = new SimulatedInstrument(
    optionsSchema.parse(test.rig.instrument.options),
    test,
    extras.hysteresis,
  );
  const { truth } = instrument.plant;
  const engine = new Engine(test, { instrument });
  const points: TrialPoint[] = [];
  engine.subscribe((event) => {
    extras.listener?.(event);
    if (event.type !== 'point' && event.type !== 'skipped') return;
    points.push({
      index: event.index,
      converged: event.type === 'point' && event.converged,
      updates: event.updates,
      periods: event.type === 'point' ? event.periodsOfExcitation : 0,
      dcFluxT: truth.meanBT,
      codes: event.diagnoses.map(({ code }) => code),
    });
  });
  const ending = await engine.run(pointsOf(test.protocol));
  return {
    ending,
    points,
    currentShare: truth.peakCurrentA / test.rig.limits.currentA,
    allPeriods: truth.periods,
  };
}
