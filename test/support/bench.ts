import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, stringify } from 'yaml';
import type { Instrument } from '../../drivers/instrument.js';
import { SimulatedInstrument } from '../../drivers/simulated/instrument.js';
import { optionsSchema } from '../../drivers/simulated/options.js';
import type { Devices } from '../../protocols/devices.js';
import { Engine } from '../../protocols/engine/engine.js';
import type { EngineEvent } from '../../protocols/engine/events.js';
import { pointsOf } from '../../protocols/plan/points.js';
import {
  measuredResult,
  type PointResult,
  skippedResult,
} from '../../protocols/run-folder/point-result.js';
import { WoundSensors } from '../../protocols/sensors/wound-sensors.js';
import { testSchema } from '../../protocols/test-file/schema.js';
import type { AxisPeriod } from '../../src/analysis/period.js';
import type { HysteresisModel } from '../../src/models/hysteresis/model.js';
import { projectPath } from './needs.js';
import { type Patch, patched } from './patched.js';

export interface Changes {
  example?: 'ring' | 'epstein' | 'sst' | 'rotational';
  /** Of the simulated bench. */
  options?: Patch;
  rig?: Patch;
  specimen?: Patch;
  protocol?: Patch;
}

/** An example with changes, by default cut down to one point. */
export function exampleWith({
  example = 'ring',
  options = {},
  rig = {},
  specimen = {},
  protocol = {},
}: Changes) {
  const base = parse(readFileSync(projectPath(`examples/${example}.yaml`), 'utf8'));
  return patched(base, {
    rig: patched({ instrument: { options } }, rig),
    specimen,
    protocol: { frequenciesHz: [50], bPeakT: [1], ...protocol },
  });
}

export function writeTest(folder: string, changes: Changes, name = 'test.yaml'): string {
  writeFileSync(join(folder, name), stringify(exampleWith(changes)));
  return join(folder, name);
}

/** The instrument as a driver with no optional member would give it. */
export function bare(instrument: Instrument): Instrument {
  return {
    outputs: instrument.outputs,
    inputs: instrument.inputs,
    outputRangeVolts: instrument.outputRangeVolts,
    inputRangeVolts: instrument.inputRangeVolts,
    configure: (want) => instrument.configure(want),
    play: (period) => instrument.play(period),
    acquire: (periods) => instrument.acquire(periods),
    stop: () => instrument.stop(),
    close: () => instrument.close(),
  };
}

interface Hooks extends Omit<Devices, 'instrument'> {
  hysteresis?: HysteresisModel;
  wrap?: (simulated: SimulatedInstrument) => Instrument;
  onEvent?: (event: EngineEvent, engine: Engine, simulated: SimulatedInstrument) => void;
}

/** Run the engine on the simulated bench, keeping what really happened beside what was measured. */
export async function measure(
  changes: Changes,
  { hysteresis, wrap, onEvent, ...devices }: Hooks = {},
) {
  const test = testSchema.parse(exampleWith(changes));
  const simulated = new SimulatedInstrument(
    optionsSchema.parse(test.rig.instrument.options),
    test,
    hysteresis,
  );
  const chamber = test.protocol.temperaturesC && simulated.chamber;
  const engine = new Engine(test, {
    instrument: wrap?.(simulated) ?? simulated,
    chamber,
    ...devices,
  });
  const planned = pointsOf(test.protocol);
  const sensors = new WoundSensors(test);
  const events: EngineEvent[] = [];
  const points: (PointResult & { period?: AxisPeriod; trueMeanBT?: number })[] = [];
  engine.subscribe((event) => {
    events.push(event);
    if (event.type === 'skipped') points[event.index] = skippedResult(planned[event.index], event);
    if (event.type === 'point') {
      const { period } = sensors.read(event.capture);
      const result = measuredResult(
        planned[event.index],
        event,
        period,
        sensors.geometry.densityKgPerM3,
      );
      points[event.index] = { ...result, period, trueMeanBT: simulated.plant.truth.meanBT };
    }
    onEvent?.(event, engine, simulated);
  });
  const ending = await engine.run(planned);
  return {
    ending,
    events,
    points,
    simulated,
    /** Of the run as a whole. */
    diagnoses: events.flatMap((event) => (event.type === 'diagnosis' ? event.code : [])),
    currentShare: simulated.plant.truth.peakCurrentA / test.rig.limits.currentA,
    isAtZero: simulated.driveV.every((volts) => volts === 0),
  };
}
