import type { AskOperator } from '../drivers/chambers/chamber.js';
import { InputError, messageOf } from '../src/errors.js';
import { withDevices } from './devices.js';
import { Engine } from './engine/engine.js';
import type { Ending, EngineEvent } from './engine/events.js';
import {
  describeRefusals,
  type Forecast,
  forecastOf,
  type ForecastSources,
} from './plan/forecast.js';
import { pointsOf } from './plan/points.js';
import { measuredResult, type PointResult, skippedResult } from './run-folder/point-result.js';
import { recompute, type RunResults, summarise } from './run-folder/results.js';
import { RunWriter } from './run-folder/write.js';
import { Sensors } from './sensors.js';
import type { TestFile } from './test-file/read.js';

/** What a caller may do to a run that is under way. To stop it, abort its signal. */
export interface RunControls {
  pause(): void;
  continue(): void;
}

export interface RunOptions {
  /** Complete the run that the folder holds. */
  resume?: boolean;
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
  const planned = pointsOf(test.protocol);
  const sensors = new Sensors(test);
  const writer = await RunWriter.claim(folder, test, options);
  try {
    const { results, warnings } = writer.earlier
      ? await recompute(writer.earlier)
      : { results: new Map<number, PointResult>(), warnings: new Array<string>() };
    const remaining = planned.filter(
      ({ index }) => !results.has(index) || results.get(index)?.skipped,
    );
    const collect = (event: EngineEvent): void => {
      let result: PointResult | undefined;
      if (event.type === 'skipped') result = skippedResult(planned[event.index], event);
      if (event.type === 'point')
        result = measuredResult(
          planned[event.index],
          event,
          sensors.read(event.capture).period,
          sensors.geometry.densityKgPerM3,
        );
      writer.record(event, result);
      if (result !== undefined && 'index' in event) results.set(event.index, result);
      if (event.type === 'diagnosis' && !event.isFatal && !warnings.includes(event.message))
        warnings.push(event.message);
      options.onEvent?.(event, result);
    };

    let ending: Omit<Ending, 'type'> = { outcome: 'finished', outputsAtZero: true };
    if (remaining.length > 0) {
      ending = await withDevices(file, options, async (devices) => {
        const forecast = await forecastOf(test, remaining, {
          instrument: devices.instrument,
          signal,
        });
        if (forecast.steps.length === 0 && results.size === 0)
          throw new InputError(describeRefusals(forecast));
        await writer.begin(test, devices.instrument.identity);
        const engine = new Engine(test, devices);
        engine.subscribe(collect);
        const stop = (): void =>
          engine.stop(
            messageOf(signal?.reason),
            signal?.reason instanceof StopFailure ? 'failed' : 'stopped',
          );
        signal?.addEventListener('abort', stop);
        if (signal?.aborted) stop();
        options.onStart?.(engine, forecast);
        const refused = new Map(
          forecast.points.flatMap(({ point, refusal }) =>
            refusal ? [[point, refusal] as const] : [],
          ),
        );
        return engine
          .run(remaining, refused)
          .finally(() => signal?.removeEventListener('abort', stop));
      });
    }
    const summary = summarise(test.protocol, results, warnings);
    await writer
      .writeResults(summary.points)
      .catch((error: unknown) =>
        warnings.push(`${messageOf(error)} The points are safe in the journal.`),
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
