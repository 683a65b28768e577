import { CalibrationInForce } from '../../calibration/in-force.js';
import { type CalibrationBench, instructionFor } from '../../calibration/procedures/procedure.js';
import { PERIODS, workingFrequencyHz } from '../../calibration/procedures/tones.js';
import { type Calibration, combined, type Entry, type Stamp } from '../../calibration/record.js';
import type { AskOperator } from '../../drivers/chambers/chamber.js';
import type { Rewired, Timing, Wiring } from '../../drivers/instrument.js';
import { outputsOf, type Rig, type Sensor, sensorsOf } from '../../drivers/rig.js';
import type { Uncertain } from '../../src/analysis/uncertainty/uncertain.js';
import { InputError } from '../../src/errors.js';
import type { Specimen } from '../../src/specimen/specimen.js';
import { rounded } from '../../src/text.js';
import type { Devices } from '../devices.js';
import { BenchFault } from '../engine/diagnoses.js';
import { Inputs, selectableRangesOf } from '../engine/inputs.js';
import { Outputs } from '../engine/outputs.js';
import { TwoAxisBench } from '../engine/two-axis/bench.js';
import { watched } from '../engine/watchdog.js';
import { pointsOf } from '../plan/points.js';
import { timingProblem, wantedTiming } from '../plan/timing.js';
import type { Capture } from '../sensors/capture.js';
import type { Test } from '../test-file/schema.js';
import { SOFTWARE } from '../version.js';
import { alternateAlongEachAxis } from './alternating-flux.js';

export interface CalibrateOptions {
  /** The user's standards, each with its standard uncertainty: in V, Ω, and A/m per A. */
  standards?: Partial<Record<'reference-voltage' | 'reference-resistor' | 'solenoid', Uncertain>>;
  /** For a wiring that the instrument cannot make itself. It resolves once the leads are moved. */
  ask?: AskOperator;
  signal?: AbortSignal;
  /** Called as each wiring is taken up, and before any question about it. */
  onStep?: (step: { wiring: Wiring; instruction: string }) => void;
}

const UNAMPLIFIED: readonly Wiring[] = ['short', 'loop-back', 'reference-voltage'];
const NEEDED_STANDARDS: Partial<Record<Wiring, string>> = {
  'reference-resistor':
    'a reference resistor. Give its value and uncertainty: --reference-ohm and --reference-uncertainty-ohm',
  solenoid:
    'a solenoid. Give its field per ampere and the uncertainty: --solenoid-per-m and --solenoid-uncertainty-per-m',
};
const SETTLING_PERIODS = 3;

/** The engine's outputs and inputs, lent to a calibration procedure within the rig's limits. */
export class LentBench implements CalibrationBench {
  readonly rig: Rig;
  readonly specimen: Specimen;
  readonly sensors: Sensor[];
  readonly frequenciesHz: number[];
  readonly rangesV: number[];
  readonly warnings = new Set<string>();
  calibration: CalibrationInForce;
  private readonly outputs: Outputs;
  private readonly inputs: Inputs;
  private wiring: Wiring = 'specimen';

  constructor(
    readonly test: Test,
    readonly devices: Devices,
    private record: Calibration | undefined,
    private readonly options: CalibrateOptions & { signal: AbortSignal },
  ) {
    ({ rig: this.rig, specimen: this.specimen } = test);
    this.sensors = sensorsOf(test.rig);
    this.frequenciesHz = [
      ...new Set(pointsOf(test.protocol).map(({ frequencyHz }) => frequencyHz)),
    ].sort((a, b) => a - b);
    this.rangesV = selectableRangesOf(devices.instrument);
    this.calibration = new CalibrationInForce(test, record);
    this.outputs = new Outputs(
      devices.instrument,
      devices.amplifier,
      test.rig,
      options.signal,
      () => undefined,
    );
    this.inputs = new Inputs(this.outputs, test.rig, () => this.checkCurrent());
  }

  get driveLimitV(): number {
    return this.outputs.limitV;
  }

  get stamp(): Stamp {
    const instrument = { driver: this.rig.instrument.driver, ...this.devices.instrument.identity };
    return {
      date: new Date().toISOString(),
      software: SOFTWARE,
      instrument,
    };
  }

  adopt(entries: readonly Entry[]): void {
    this.record = combined([...(this.record?.entries ?? []), ...entries]);
    this.calibration = new CalibrationInForce(this.test, this.record);
  }

  /** Before the operator has moved a lead. */
  async checkStandards(wirings: readonly Wiring[]): Promise<void> {
    for (const wiring of wirings) {
      const needed = NEEDED_STANDARDS[wiring];
      if (needed !== undefined && !(await this.offersStandard(wiring)))
        throw new InputError(`This calibration needs ${needed}.`);
    }
  }

  async offersStandard(wiring: Wiring): Promise<boolean> {
    return (this.statedFor(wiring) ?? (await this.rewire(wiring)).standard) !== undefined;
  }

  async connect(wiring: Wiring, sensor?: Sensor): Promise<Uncertain | undefined> {
    const { ask, onStep, signal } = this.options;
    const instruction = instructionFor(wiring, sensor?.signal);
    const { needsOperator, standard } = await this.rewire(wiring, sensor);
    onStep?.({ wiring, instruction });
    if (needsOperator) {
      if (ask === undefined)
        throw new InputError(
          'The instrument cannot rewire itself, and there is no operator to ask. Calibrate from a terminal or the app.',
        );
      await watched(() => ask(instruction, signal), {
        what: 'The operator',
        limitS: 86_400,
        signal,
      });
    }
    return this.statedFor(wiring) ?? standard;
  }

  async retime(frequencyHz: number): Promise<Timing> {
    const want = wantedTiming(this.test.protocol, frequencyHz);
    const timing = await this.outputs.configure(want);
    const problem = timingProblem(want, timing);
    if (problem !== undefined) throw new BenchFault('timing', problem);
    return timing;
  }

  async play(driveV: Float64Array, drive = 0): Promise<void> {
    await this.outputs.play(
      ...outputsOf(this.rig).map((_, i) =>
        i === drive ? driveV : new Float64Array(driveV.length),
      ),
    );
  }

  async capture(periods: number, rangeV?: number): Promise<Capture> {
    const { inputs } = this;
    const onRangeV = rangeV ?? this.rangesV.at(-1);
    if (onRangeV !== undefined) await inputs.selectForAll(onRangeV);
    await inputs.wait(SETTLING_PERIODS);
    if (rangeV === undefined) {
      await inputs.wait(1);
      await inputs.expect(inputs.peaksV, 1);
    }
    return inputs.capture(1, periods);
  }

  /** The bench is taken to be wired for measuring, so no operator is asked. */
  async alternateAlongEachAxis(): ReturnType<CalibrationBench['alternateAlongEachAxis']> {
    const { onStep, signal } = this.options;
    await this.rewire('specimen');
    onStep?.({
      wiring: 'specimen',
      instruction: 'Magnetising the sheet along x, and then along y.',
    });
    const bench = new TwoAxisBench(
      { ...this.test, protocol: { ...this.test.protocol, periods: PERIODS } },
      this.outputs,
      (event) => {
        if (event.type === 'diagnosis') this.warnings.add(event.message);
      },
      () => signal.throwIfAborted(),
      this.record,
    );
    return alternateAlongEachAxis(bench, workingFrequencyHz(this));
  }

  /** Never throws; returns what went wrong, if anything. */
  async makeSafe(): Promise<string | undefined> {
    const problem = await this.outputs.makeSafe();
    const { instrument } = this.devices;
    if (problem === undefined) {
      await watched(async () => instrument.rewire?.('specimen'), {
        what: "The instrument's rewire",
        limitS: this.rig.instrument.timeoutS,
      }).catch(() => undefined);
    }
    return problem;
  }

  private statedFor(wiring: Wiring): Uncertain | undefined {
    const standards: Partial<Record<Wiring, Uncertain>> = this.options.standards ?? {};
    return standards[wiring];
  }

  private async rewire(wiring: Wiring, sensor?: Sensor): Promise<Rewired> {
    const {
      outputs,
      devices: { instrument },
    } = this;
    await outputs.powerDown();
    this.wiring = wiring;
    outputs.usesAmplifier = !UNAMPLIFIED.includes(wiring);
    if (instrument.rewire === undefined) return { needsOperator: true };
    const request = { signal: sensor?.signal, standardValue: this.statedFor(wiring)?.value };
    return (
      (await outputs.call('rewire', 0, async () => instrument.rewire?.(wiring, request))) ?? {}
    );
  }

  private checkCurrent(): void {
    if (UNAMPLIFIED.includes(this.wiring)) return;
    const { currentA } = this.rig.limits;
    const peakA = Math.max(
      ...this.sensors.map(
        ({ shuntOhm = Infinity, gain }, i) => this.inputs.peaksV[i] / (shuntOhm * gain),
      ),
    );
    if (peakA > currentA)
      throw new BenchFault(
        'overcurrent',
        `${rounded(peakA, 3)} A flowed against a limit of ${currentA} A. Check the wiring.`,
      );
  }
}
