import type { AskOperator } from '../drivers/chambers/chamber.js';
import { InputError, messageOf } from '../src/errors.js';
import { withDevices } from './devices.js';
import { Engine } from './engine/engine.js';
import type { Ending, EngineEvent } from './engine/events.js';
import { Ledger, type RunResults } from './evaluation/ledger.js';
import {
  describeRefusals,
  type Forecast,
  forecastOf,
  type ForecastSources,
} from './plan/forecast.js';
import { pointsOf } from './plan/points.js';
import type { PointResult } from './run-folder/point-result.js';
import { replay } from './run-folder/results.js';
import { headerOf, RunWriter } from './run-folder/write.js';
import type { TestFile } from './test-file/read.js';

/** What a caller may do to a run that is under way. To stop it, abort its signal. */
export interface RunControls {
  pause(): void;
  continue(): void;
  /** Measure a finished point again, after those that are still to come. The new result replaces the old. */
  repeat(index: number): void;
}

export interface RunOptions {
  /** Complete the run that the folder holds. */
  resume?: boolean;
  /** With `resume`, the indices of finished points to measure again. */
  again?: readonly number[];
  /** Replace it. */
  force?: boolean;
  /** Aborting sets the outputs to zero and ends the run; its reason goes in the journal. */
  signal?: AbortSignal;
  /** For a manual chamber. */
  ask?: AskOperator;
  /** Called once, just before anything is energised. */
  onStart?: (controls: RunControls, forecast: Forecast) => void;
  /** Called after the event is stored. Events of points come with their result. */
  onEvent?: (event: EngineEvent, result?: PointResult) => void;
}

export interface RunOutcome extends RunResults, Omit<Ending, 'type'> {}

/** What the test needs, against what the bench can do. The outputs stay at zero. */
export function checkTest(
  file: TestFile,
  options: Omit<ForecastSources, 'instrument'> & { offline?: boolean } = {},
): Promise<Forecast> {
  const points = pointsOf(file.test.protocol);
  if (options.offline) return forecastOf(file.test, points, options);
  return withDevices(file, options, ({ instrument }) =>
    forecastOf(file.test, points, { ...options, instrument }),
  );
}

/**
 * Measure a test into a run folder. It throws only before anything is energised; after that it
 * resolves with what was measured and how the run ended.
 */
export async function runTest(
  file: TestFile,
  folder: string,
  options: RunOptions = {},
): Promise<RunOutcome> {
  const { test } = file;
  const { signal } = options;
  const fresh = new Ledger(test, file.calibration);
  const writer = await RunWriter.claim(folder, file, options);
  try {
    const ledger = writer.earlier ? (await replay(writer.earlier, file.calibration)).ledger : fresh;
    const { planned } = ledger;
    const remaining = planned.filter(
      ({ index }) => !ledger.isMeasured(index) || options.again?.includes(index),
    );
    const collect = (event: EngineEvent): void => {
      let result: PointResult | undefined;
      if (event.type === 'skipped') result = ledger.addSkipped(event);
      if (event.type !== 'point') writer.record(event);
      else
        result = ledger.addMeasured(event, event.capture, (own) =>
          writer.record(event, own),
        ).result;
      if (event.type === 'diagnosis' && !event.isFatal) ledger.addDiagnosis(event);
      options.onEvent?.(event, result);
    };

    let ending: Omit<Ending, 'type'> = { outcome: 'finished', outputsAtZero: true };
    if (remaining.length > 0) {
      ending = await withDevices(file, options, async (devices) => {
        const forecast = await forecastOf(test, remaining, {
          instrument: devices.instrument,
          signal,
        });
        if (forecast.steps.length === 0 && ledger.indices.length === 0)
          throw new InputError(describeRefusals(forecast));
        const header = headerOf(file, devices.instrument.identity);
        await writer.begin(header);
        const engine = new Engine(test, devices, file.calibration);
        engine.subscribe(collect);
        const stop = (): void =>
          engine.stop(
            messageOf(signal?.reason),
            signal?.reason instanceof StopFailure ? 'failed' : 'stopped',
          );
        signal?.addEventListener('abort', stop);
        if (signal?.aborted) stop();
        options.onStart?.(
          {
            pause: () => engine.pause(),
            continue: () => engine.continue(),
            repeat: (index) => {
              if (ledger.isMeasured(index)) engine.repeat(planned[index]);
            },
          },
          forecast,
        );
        const refused = new Map(
          forecast.points.flatMap(({ point, refusal }) =>
            refusal ? [[point, refusal] as const] : [],
          ),
        );
        return engine
          .run(remaining, refused, ledger.beginOn({ ...header, date: header.createdAt }))
          .finally(() => signal?.removeEventListener('abort', stop));
      });
    }
    const summary = ledger.results();
    await writer
      .writeResults(summary.points)
      .catch((error: unknown) =>
        summary.warnings.push(`${messageOf(error)} The points are safe in the journal.`),
      );
    return {
      ...summary,
      outcome: ending.outcome,
      reason: ending.reason,
      outputsAtZero: ending.outputsAtZero,
    };
  } finally {
    await writer.close();
  }
}

/** An abort reason for a fault outside the engine, so that the run is recorded as failed and not as stopped. */
export class StopFailure extends Error {}
