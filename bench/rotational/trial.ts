import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import type { Calibration } from '../../calibration/record.js';
import type { Instrument } from '../../drivers/instrument.js';
import { SimulatedInstrument } from '../../drivers/simulated/instrument.js';
import { optionsSchema } from '../../drivers/simulated/options.js';
import { RotationalPlant } from '../../drivers/simulated/rotational/plant.js';
import { Engine } from '../../protocols/engine/engine.js';
import type { Ending, EngineEvent } from '../../protocols/engine/events.js';
import { Ledger } from '../../protocols/evaluation/ledger.js';
import type { PointResult } from '../../protocols/run-folder/point-result.js';
import { type Test, testSchema } from '../../protocols/test-file/schema.js';
import type { Sense } from '../../src/analysis/vector/period.js';
import { projectPath } from '../../test/support/needs.js';
import { type Patch, patched } from '../../test/support/patched.js';

type Truth = RotationalPlant['truth'];

export interface Changes {
  /** Of the simulated bench. */
  options?: Patch;
  rig?: Patch;
  protocol?: Patch;
}

/** The example's H coils clip above 1.5 T. These reach 85 % of saturation. */
export const LESS_GAIN = { hCoilX: { gain: 50 }, hCoilY: { gain: 50 } };

export const THREE_PHASES = {
  ...{ driveX: undefined, driveY: undefined, currentX: undefined, currentY: undefined },
  ...{ driveU: { output: 0 }, driveV: { output: 1 }, driveW: { output: 2 } },
  currentU: { input: 0, shuntOhm: 0.5 },
  currentV: { input: 1, shuntOhm: 0.5 },
  currentW: { input: 6, shuntOhm: 0.5 },
};

/** examples/rotational.yaml with changes. */
export function rotationalTest({ options = {}, rig = {}, protocol = {} }: Changes): Test {
  const example = parse(readFileSync(projectPath('examples/rotational.yaml'), 'utf8')) as Patch;
  return testSchema.parse(patched(example, { rig: { instrument: { options }, ...rig }, protocol }));
}

export interface Trial {
  ending: Ending;
  /** Each with what really happened in its records. */
  points: (PointResult & { truths: Partial<Record<Sense | 'alternating', Truth>> })[];
  /** Of the run as a whole. */
  diagnoses: string[];
  /** The highest current over its limit. */
  currentShare: number;
  isAtZero: boolean;
}

interface Hooks {
  calibration?: Calibration;
  wrap?: (simulated: SimulatedInstrument) => Instrument;
  onEvent?: (event: EngineEvent, engine: Engine, simulated: SimulatedInstrument) => void;
}

/** Run the engine on the simulated tester, keeping what really happened beside what was measured. */
export async function trial(
  test: Test,
  { calibration, wrap, onEvent }: Hooks = {},
): Promise<Trial> {
  const simulated = new SimulatedInstrument(optionsSchema.parse(test.rig.instrument.options), test);
  const { plant } = simulated;
  if (!(plant instanceof RotationalPlant)) throw new Error('the test has one axis');
  const engine = new Engine(test, { instrument: wrap?.(simulated) ?? simulated }, calibration);
  const ledger = new Ledger(test, calibration);
  const truths = ledger.planned.map((): Trial['points'][number]['truths'] => ({}));
  const diagnoses: string[] = [];
  engine.subscribe((event) => {
    if (event.type === 'update')
      truths[event.point.index][event.locus?.sense ?? 'alternating'] = { ...plant.truth };
    if (event.type === 'point') ledger.addMeasured(event, event.capture);
    if (event.type === 'skipped') ledger.addSkipped(event);
    if (event.type === 'diagnosis') diagnoses.push(event.code);
    onEvent?.(event, engine, simulated);
  });
  const ending = await engine.run(ledger.planned);
  return {
    ending,
    points: ledger
      .results()
      .points.map((point, i) => ({ ...point, truths: truths[ledger.indices[i]] })),
    diagnoses,
    currentShare: plant.truth.peakCurrentA / test.rig.limits.currentA,
    isAtZero: simulated.drivesV.every((driveV) => driveV.every((volts) => volts === 0)),
  };
}

/** The sheet's real loss in a point's records, as their mean. */
export function trueLossWPerM3({ truths }: Trial['points'][number]): number {
  const losses = Object.values(truths).map(({ lossWPerM3 }) => lossWPerM3);
  return losses.reduce((sum, loss) => sum + loss, 0) / losses.length;
}

/** The largest less the smallest real |B| over their mean, in the worse sense. DC flux counts. */
export function trueRipplePercent({ truths }: Trial['points'][number]): number {
  return Math.max(
    ...Object.values(truths).map(
      ({ leastBT, mostBT }) => (200 * (mostBT - leastBT)) / (mostBT + leastBT),
    ),
  );
}
