import { PROCEDURES, type ProcedureName } from '../../calibration/procedures/index.js';
import type { Procedure } from '../../calibration/procedures/procedure.js';
import { type Calibration, combined, type Entry } from '../../calibration/record.js';
import { InputError, MeasurementError, messageOf } from '../../src/errors.js';
import { withDevices } from '../devices.js';
import { checkChannels } from '../plan/forecast.js';
import type { TestFile } from '../test-file/read.js';
import { type CalibrateOptions, LentBench } from './lent-bench.js';

interface CalibrationOutcome {
  /** The new entries together with those of the test's own calibration. */
  record: Calibration;
  entries: Entry[];
  warnings: string[];
}

/** Carry out a procedure on the bench of a test. However it ends, the outputs are at zero. */
export async function calibrate(
  file: TestFile,
  name: ProcedureName,
  options: CalibrateOptions = {},
): Promise<CalibrationOutcome> {
  const { signal = new AbortController().signal } = options;
  const procedure: Procedure = PROCEDURES[name];
  const objection = procedure.objection?.(file.test);
  if (objection !== undefined) throw new InputError(objection);
  // No procedure uses the chamber.
  const test = { ...file.test, protocol: { ...file.test.protocol, temperaturesC: undefined } };
  return withDevices({ ...file, test }, { signal }, async (devices) => {
    checkChannels(test.rig, devices.instrument);
    const bench = new LentBench(test, devices, file.calibration, { ...options, signal });
    const entries: Entry[] = [];
    const perform = async (): Promise<void> => {
      const hasChannels = bench.calibration.find('channels') !== undefined;
      const steps: Procedure[] =
        procedure.needsChannels && !hasChannels ? [PROCEDURES.channels, procedure] : [procedure];
      refuseUnusedStandards(name, steps, options);
      await bench.checkStandards(procedure.wirings);
      for (const step of steps) {
        const found = await step.perform(bench);
        entries.push(...found);
        bench.adopt(found);
      }
    };
    const [outcome] = await Promise.allSettled([perform()]);
    const unsafe = await bench.makeSafe();
    if (unsafe !== undefined)
      throw new MeasurementError(
        `The output may still be live: switch the amplifier off now. ${unsafe}`,
      );
    if (outcome.status === 'rejected') throw outcome.reason;
    const warnings = bench.calibration
      .doubtsAt(bench.stamp, bench.frequenciesHz)
      .map((doubt) => `Calibration: ${doubt}`);
    warnings.push(...bench.warnings, ...(devices.instrument.warnings ?? []));
    if (entries.some((entry) => entry.procedure === 'channels' && !entry.commonGain)) {
      warnings.push(
        'Without a reference voltage the inputs are only matched to each other, and their common gain keeps its stated limit.',
      );
    }
    return {
      record: combined([...(file.calibration?.entries ?? []), ...entries]),
      entries,
      warnings,
    };
  }).catch((error: unknown) => {
    const isAbort = signal.aborted && !(error instanceof MeasurementError);
    throw isAbort
      ? new MeasurementError(`${messageOf(signal.reason)} The outputs are at zero.`)
      : error;
  });
}

/** A record must not seem to rest on a standard that was never connected. */
function refuseUnusedStandards(
  name: ProcedureName,
  steps: readonly Procedure[],
  { standards = {} }: CalibrateOptions,
): void {
  const used: string[] = steps.flatMap(({ wirings }) => wirings);
  const unused = Object.entries<unknown>(standards).find(
    ([wiring, standard]) => standard !== undefined && !used.includes(wiring),
  )?.[0];
  if (unused !== undefined)
    throw new InputError(
      `The ${name} procedure uses no ${unused.replace('-', ' ')}. Leave it out.`,
    );
}
