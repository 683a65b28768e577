import type { Calibration } from '../../calibration/record.js';
import { messageOf } from '../../src/errors.js';
import { rounded } from '../../src/text.js';
import type { Devices } from '../devices.js';
import { measuringSteps, openingSteps, type Step } from '../plan/plan.js';
import type { PlannedPoint } from '../plan/points.js';
import type { Test } from '../test-file/schema.js';
import { SOFTWARE } from '../version.js';
import type { BenchCore } from './bench-core.js';
import { BenchFault, type Diagnosis, diagnosis, PointFault } from './diagnoses.js';
import type { Ending, EngineEvent, Listener } from './events.js';
import { Outputs } from './outputs.js';
import { type Routine, routineFor } from './routine.js';
import { type EngineState, stateAfter, type Trigger } from './states.js';
import { measurePoint } from './steps/attempt.js';
import { rampDown } from './steps/ramp-down.js';
import { Climate } from './steps/soak.js';

class PauseRequest extends Error {}

/** Runs a test on open devices. It alone owns the outputs, and however it ends, it zeroes them first. */
export class Engine {
  private current: EngineState = 'idle';
  private readonly listeners: Listener[] = [];
  private readonly abort = new AbortController();
  private readonly outputs: Outputs;
  private readonly routine: Routine;
  private readonly bench: BenchCore;
  private readonly climate: Climate | undefined;
  private readonly remaining = new Set<PlannedPoint>();
  private readonly passedOn = new Set<string>();
  private requested: Pick<Ending, 'outcome' | 'reason'> | undefined;
  private wake: (() => void) | undefined;
  private isProbed = false;
  private isOpened = false;
  private hasWarnedOfGain = false;

  constructor(
    private readonly test: Test,
    private readonly devices: Devices,
    calibration?: Calibration,
  ) {
    const emit: Listener = (event) => this.emit(event);
    const { signal } = this.abort;
    this.outputs = new Outputs(devices.instrument, devices.amplifier, test.rig, signal, emit);
    this.routine = routineFor(test, this.outputs, emit, () => this.checkpoint(), calibration);
    this.bench = this.routine.bench;
    this.climate = devices.chamber && new Climate(devices.chamber, test, signal);
  }

  get state(): EngineState {
    return this.current;
  }

  subscribe(listener: Listener): void {
    this.listeners.push(listener);
  }

  /** Ramp down at the next update and wait. The point in hand starts again afterwards. */
  pause(): void {
    this.fire('pause');
  }

  continue(): void {
    if (this.fire('continue')) this.wake?.();
  }

  /** Measure a finished point again, after those that are still to come. */
  repeat(point: PlannedPoint): void {
    this.remaining.add(point);
  }

  /** Outputs to zero at once, without waiting for the call in hand. */
  stop(reason: string, outcome: 'stopped' | 'failed' = 'stopped'): void {
    this.requested ??= { outcome, reason };
    this.abort.abort(new Error(reason));
    this.wake?.();
  }

  /** Measure `points`, and record those in `refused` as skipped. Resolves with the ending, whatever it is. */
  async run(
    points: readonly PlannedPoint[],
    refused: ReadonlyMap<PlannedPoint, Diagnosis> = new Map(),
    doubts: readonly Diagnosis[] = [],
  ): Promise<Ending> {
    if (!this.fire('start')) throw new Error('an engine runs once');
    let failure: unknown;
    try {
      this.emit({ type: 'started', points: points.length, software: SOFTWARE });
      this.passOnInstrumentWarnings();
      for (const doubt of doubts) this.emit({ type: 'diagnosis', ...doubt });
      for (const point of points) {
        const reason = refused.get(point);
        if (reason === undefined) this.remaining.add(point);
        else this.emit({ type: 'skipped', index: point.index, updates: 0, diagnoses: [reason] });
      }
      await this.runUntilDone();
    } catch (error) {
      failure = error ?? 'unknown failure';
    }
    return this.end(failure);
  }

  private async runUntilDone(): Promise<void> {
    while (this.remaining.size > 0) {
      const points = [...this.remaining];
      try {
        for (const step of this.isOpened ? [] : openingSteps(this.test, points))
          await this.perform(step);
        this.isOpened = true;
        for (const step of measuringSteps(this.test, points)) await this.perform(step);
      } catch (error) {
        if (!(error instanceof PauseRequest)) throw error;
        await rampDown(this.bench);
        await this.outputs.powerDown();
        if (this.remaining.size > 0) await this.waitToContinue();
      }
    }
  }

  private async perform(step: Step): Promise<void> {
    const { bench, routine } = this;
    this.emit({ type: 'step', step });
    switch (step.kind) {
      case 'zero':
        await bench.zero(step.frequencyHz);
        this.emit({ type: 'zeroed' });
        return;
      case 'probe':
        await routine.probe(step.frequencyHz, !this.isProbed);
        this.isProbed = true;
        return;
      case 'soak':
        await this.outputs.powerDown();
        return this.climate?.soak(step.temperatureC, bench.emit, bench.checkpoint);
      case 'demagnetise':
        await this.orRampDown(routine.demagnetise(step.frequencyHz, step.covers));
        this.warnOfGain();
        return;
      case 'measure':
        await this.undoRest(step.point);
        return this.measure(step.point);
      case 'ramp-down':
        return step.demagnetises && this.outputs.driveV !== undefined
          ? this.orRampDown(routine.descend())
          : rampDown(bench);
    }
  }

  /** The output rests to change frequency. If the amplifier's offset then magnetises more than the point wipes out, demagnetise again. */
  private async undoRest(point: PlannedPoint): Promise<void> {
    const { bench } = this;
    const { frequencyHz } = point;
    if (
      bench.isPlayingAt(frequencyHz) ||
      !this.test.protocol.demagnetisation.enabled ||
      frequencyHz < 1
    )
      return;
    if (!this.routine.isDisturbedAtRest(point)) return;
    const step: Step = {
      kind: 'demagnetise',
      frequencyHz,
      covers: [...this.remaining].filter((other) => other.frequencyHz === frequencyHz),
    };
    await this.perform(step);
  }

  /** Once saturation has been seen, the circuit is known well enough to hold against the rig's own figures. */
  private warnOfGain(): void {
    const doubt = this.hasWarnedOfGain ? undefined : this.routine.doubtAboutGain();
    if (doubt !== undefined) this.emit({ type: 'diagnosis', ...doubt });
    this.hasWarnedOfGain = true;
  }

  /** A demagnetisation that cannot be finished is worth a warning, not the run. */
  private async orRampDown(demagnetisation: Promise<void>): Promise<void> {
    try {
      await demagnetisation;
    } catch (error) {
      if (!(error instanceof PointFault)) throw error;
      await rampDown(this.bench);
      this.emit({
        type: 'diagnosis',
        ...diagnosis('demagnetisation', `it was cut short. ${error.message}`),
      });
    }
  }

  private async measure(point: PlannedPoint): Promise<void> {
    const event = await measurePoint(this.bench, point, this.routine.attempt(point));
    try {
      if (
        event.type === 'point' &&
        point.temperatureC !== undefined &&
        this.climate !== undefined
      ) {
        const measuredC = (event.temperatureC = await this.climate.temperatureC());
        if (Math.abs(measuredC - point.temperatureC) > this.test.protocol.soak.bandC) {
          event.diagnoses.push(
            diagnosis(
              'chamber',
              `it was at ${rounded(measuredC)} °C, outside the band around ${point.temperatureC} °C. The measured value is stored.`,
            ),
          );
        }
      }
    } finally {
      // The point is finished, even if the chamber has just failed.
      this.remaining.delete(point);
      this.emit(event);
    }
    this.passOnInstrumentWarnings();
  }

  /** Some come only once a task has run on a certain range. */
  private passOnInstrumentWarnings(): void {
    for (const message of this.devices.instrument.warnings ?? []) {
      if (this.passedOn.has(message)) continue;
      this.passedOn.add(message);
      this.emit({ type: 'diagnosis', ...diagnosis('instrument', message) });
    }
  }

  private checkpoint(): void {
    this.abort.signal.throwIfAborted();
    if (this.current === 'pausing') throw new PauseRequest();
  }

  private async waitToContinue(): Promise<void> {
    if (!this.fire('rested')) return;
    this.emit({ type: 'paused' });
    // A pending promise alone would not keep the process alive.
    const keepAlive = setInterval(() => undefined, 60_000);
    while (this.current === 'paused' && !this.abort.signal.aborted) {
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    clearInterval(keepAlive);
    this.abort.signal.throwIfAborted();
    this.emit({ type: 'continued' });
  }

  private async end(failure: unknown): Promise<Ending> {
    const becomingSafe = this.outputs.makeSafe();
    this.fire('stop');
    const unsafe = await becomingSafe;
    const stuck = await this.climate?.returnToAmbient().catch(messageOf);

    const cause =
      failure === undefined
        ? undefined
        : (this.requested ?? { outcome: 'failed' as const, reason: messageOf(failure) });
    const reasons = [
      cause?.reason,
      unsafe &&
        (/switch the amplifier off/i.test(unsafe)
          ? unsafe
          : `The output may still be live: switch the amplifier off now. ${unsafe}`),
      stuck && `Set the chamber back to ambient by hand. ${stuck}`,
    ].filter(Boolean);
    const ending: Ending = {
      type: 'ended',
      outcome: unsafe || stuck ? 'failed' : (cause?.outcome ?? 'finished'),
      reason: reasons.length > 0 ? reasons.join(' ') : undefined,
      outputsAtZero: unsafe === undefined,
    };
    if (failure instanceof BenchFault)
      this.tellEach({ type: 'diagnosis', ...failure.diagnosis, isFatal: true });
    this.tellEach(ending);
    this.fire('safe');
    return ending;
  }

  private fire(trigger: Trigger): boolean {
    const next = stateAfter(this.current, trigger);
    if (next === undefined) return false;
    this.current = next;
    this.tellEach({ type: 'state', state: next });
    return true;
  }

  private emit(event: EngineEvent): void {
    for (const listener of this.listeners) listener(event);
  }

  /** For news that every listener must get, even when one of them is what failed. */
  private tellEach(event: EngineEvent): void {
    for (const listener of this.listeners) {
      try {
        listener(event);
      } catch (error) {
        this.stop(messageOf(error), 'failed');
      }
    }
  }
}
