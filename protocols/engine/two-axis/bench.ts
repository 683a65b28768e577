import type { Calibration } from '../../../calibration/record.js';
import type { Timing } from '../../../drivers/instrument.js';
import { VectorController, type VectorUpdate } from '../../../src/control/vector/controller.js';
import type { VectorObservation } from '../../../src/control/vector/drive-model.js';
import { GRID, onGrid } from '../../../src/control/vector/locus.js';
import { emptyHarmonics, harmonicsOf, summed } from '../../../src/signal/harmonics.js';
import { type CoilReading, CoilSensors } from '../../sensors/coil-sensors.js';
import type { Test } from '../../test-file/schema.js';
import { BenchCore, type Care, type Settled } from '../bench-core.js';
import type { Listener } from '../events.js';
import { fullScaleV } from '../inputs.js';
import type { Outputs } from '../outputs.js';
import { checkStillWired } from './wiring.js';

export interface TwoAxisMeasurement extends Settled<CoilReading> {
  drivesV: readonly Float64Array[];
}

/** A rotational tester as the steps of a plan see it: play the drives, and get their steady response. */
export class TwoAxisBench extends BenchCore {
  readonly sensors: CoilSensors;
  readonly controller: VectorController;
  /** The rig's limit, or what the shunts' inputs can show if that is less. */
  readonly currentLimitA: number;
  readonly rateLimitTPerS: number;
  /** The H coils' polarities have been found. */
  isWiringChecked = false;
  private expected: VectorUpdate['expected'] | undefined;

  constructor(
    test: Test,
    outputs: Outputs,
    emit: Listener,
    checkpoint: () => void,
    calibration?: Calibration,
  ) {
    super(test, outputs, emit, checkpoint);
    const { rig } = test;
    const sensors = (this.sensors = new CoilSensors(test, calibration));
    const visible = (row: number): number =>
      (0.94 * fullScaleV(outputs.instrument, this.inputs.sensors[row].input)) /
      sensors.voltsPerUnit(row);
    this.currentLimitA = Math.min(rig.limits.currentA, ...sensors.rows.currents.map(visible));
    this.rateLimitTPerS = Math.min(...sensors.rows.bCoils.map(visible));
    this.controller = new VectorController({
      currentA: this.currentLimitA,
      driveV: outputs.limitV,
      rateTPerS: this.rateLimitTPerS,
      passesDc: rig.amplifier.coupling === 'dc',
    });
  }

  /** Nothing foretells the H coils' signals, so they keep their widest range until a record is made. */
  async play(
    { drivesV, expected }: Pick<VectorUpdate, 'drivesV' | 'expected'>,
    keepsRanges = false,
  ): Promise<void> {
    // One axis may take a tenth of the other by surprise, through the yokes.
    const peaks = [expected.currentsA, expected.ratesTPerS].flatMap((group) =>
      group.map((peak) => (keepsRanges ? peak : peak + 0.1 * Math.max(...group))),
    );
    const peaksV = peaks.map((peak, row) => peak * this.sensors.voltsPerUnit(row));
    await this.playExpecting(
      drivesV,
      keepsRanges ? peaksV : [...peaksV, Infinity, Infinity],
      keepsRanges,
    );
    this.expected = expected;
  }

  async measure(care: Care): Promise<TwoAxisMeasurement> {
    const { sensors } = this;
    const settled = await this.settle(care, sensors.rows.hCoils[0], (capture) =>
      sensors.read(capture),
    );
    return { ...settled, drivesV: this.outputs.drivesV ?? [] };
  }

  /** Hand a measurement to the controller, unless it shows a broken circuit, which would teach it to raise the drives. */
  observe(measurement: TwoAxisMeasurement): VectorObservation {
    if (this.expected) checkStillWired(this.sensors, measurement, this.expected);
    const observation = observationOf(measurement);
    this.controller.observe(observation);
    return observation;
  }

  protected restartControl(timing: Timing): void {
    this.controller.restart(timing);
  }
}

export function observationOf({ reading, drivesV }: TwoAxisMeasurement): VectorObservation {
  return {
    drivesV: drivesV.map((driveV) => summed(emptyHarmonics(GRID / 2), harmonicsOf(driveV))),
    currentsA: reading.currentsA.spectra.map(onGrid),
    bT: reading.bT.spectra.map(onGrid),
    dcA: Math.max(...reading.currentsA.spectra.map(({ re }) => Math.abs(re[0]))),
  };
}
