import {
  appendFileSync,
  closeSync,
  fsyncSync,
  openSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { mkdir, readdir, rm, rmdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { InstrumentIdentity } from '../../drivers/instrument.js';
import { InputError, MeasurementError } from '../../src/errors.js';
import { writeNpy } from '../../src/formats/npy.js';
import { valueAt } from '../../src/formats/schema-check.js';
import { tabulate } from '../../src/signal/samples.js';
import { geometryOf } from '../../src/specimen/specimen.js';
import { type EngineEvent, recordedEventSchema, type Take } from '../engine/events.js';
import { fileError, writeAtomically } from '../files.js';
import type { TestFile } from '../test-file/read.js';
import { SOFTWARE } from '../version.js';
import {
  FILES,
  RUN_FORMAT_VERSION,
  type RunHeader,
  type StoredPoint,
  type StoredTake,
  WAVEFORM_NAME,
} from './format.js';
import { isLockFile, lockFolder } from './lock.js';
import { type PointResult, resultsCsv } from './point-result.js';
import { isRunFolder, readRun, sha256Of, type StoredRun } from './read.js';

const RECORDED_TYPES = new Set<string>(
  recordedEventSchema.options.map(({ shape }) => shape.type.value),
);
/** Set aside at the start and given back at the end, so that a full disk still takes the reason. */
const RESERVE = { name: 'reserve.partial', bytes: 256 * 1024 };

/** The one writer of a run folder. It subscribes to the engine, and nothing that it has acknowledged can be lost. */
export class RunWriter {
  private journal: number | undefined;
  private journalBytes = 0;
  /** Those that the journal names, which a repeat must not replace. */
  private readonly waveforms: Set<string>;

  private constructor(
    private readonly folder: string,
    private readonly unlock: () => void,
    /** What the folder held, when a run is resumed. */
    readonly earlier: StoredRun | undefined,
  ) {
    this.waveforms = new Set(
      earlier?.journal.flatMap((entry) => (entry.type === 'point' ? entry.waveform : [])),
    );
  }

  /** Lock the folder and check that the run may go there. Nothing in it changes yet. */
  static async claim(
    folder: string,
    file: TestFile,
    { resume = false, force = false },
  ): Promise<RunWriter> {
    let unlock: (() => void) | undefined;
    try {
      await mkdir(folder, { recursive: true });
      unlock = lockFolder(folder);
      const isRun = await isRunFolder(folder);
      if (isRun && resume)
        return new RunWriter(folder, unlock, unchanged(await readRun(folder), file));
      const isInUse = (await readdir(folder)).some(
        (name) => !isLockFile(name) && !name.endsWith('.partial'),
      );
      if (isInUse && !force) {
        const remedy = isRun
          ? 'already holds a run. Pass --resume to complete it, or --force to replace it'
          : 'is not empty. Choose another folder, or pass --force to write into it';
        throw new InputError(`${folder} ${remedy}.`);
      }
      return new RunWriter(folder, unlock, undefined);
    } catch (error) {
      unlock?.();
      throw fileError('write', folder, error);
    }
  }

  async begin(header: RunHeader): Promise<void> {
    const { folder, earlier } = this;
    try {
      if (earlier === undefined) {
        // The journal goes first: a crash in between must not leave old points under a new header.
        for (const name of [FILES.journal, FILES.results])
          await rm(join(folder, name), { force: true });
        const old = await readdir(join(folder, FILES.waveforms)).catch(() => []);
        for (const name of old.filter((file) => WAVEFORM_NAME.test(file)))
          await rm(join(folder, FILES.waveforms, name));
        await writeAtomically(join(folder, FILES.run), `${JSON.stringify(header, null, 2)}\n`);
      }
      await mkdir(join(folder, FILES.waveforms), { recursive: true });
      writeFileSync(join(folder, RESERVE.name), new Uint8Array(RESERVE.bytes));
      this.journalBytes = earlier?.journalBytes ?? 0;
      closeSync(openSync(join(folder, FILES.journal), 'a'));
      this.dropTornLine();
      this.journal = openSync(join(folder, FILES.journal), 'a');
      syncFolder(folder);
    } catch (error) {
      throw fileError('write', folder, error);
    }
  }

  /** Returns only when the event is on the disk. `result` is noted beside a point for readers without fluxbench. */
  record(event: EngineEvent, result?: PointResult): void {
    if (!RECORDED_TYPES.has(event.type)) return;
    try {
      if (event.type === 'ended') this.freeReserve();
      this.append(
        event.type === 'point'
          ? { ...this.storePoint(event), result: result && figuresOf(result) }
          : event,
      );
    } catch (error) {
      this.freeReserve();
      throw new MeasurementError(
        `${fileError('write', this.folder, error).message} Then complete the run with --resume.`,
      );
    }
  }

  writeResults(results: readonly PointResult[]): Promise<void> {
    return writeAtomically(join(this.folder, FILES.results), resultsCsv(results));
  }

  async close(): Promise<void> {
    if (this.journal !== undefined) closeSync(this.journal);
    this.freeReserve();
    this.unlock();
    // A run that never began leaves nothing behind. This fails, rightly, on a folder with anything in it.
    await rmdir(this.folder).catch(() => undefined);
  }

  private storePoint({
    capture,
    drivesV,
    clockwise,
    ...point
  }: Extract<EngineEvent, { type: 'point' }>): StoredPoint {
    const stem = `point-${String(point.index + 1).padStart(4, '0')}`;
    let name = stem;
    for (let take = 2; this.waveforms.has(`${name}.npy`); take++) name = `${stem}-${take}`;
    this.waveforms.add(`${name}.npy`);
    return {
      ...point,
      ...this.storeTake({ capture, drivesV }, `${name}.npy`),
      clockwise: clockwise && this.storeTake(clockwise, `${name}-clockwise.npy`),
    };
  }

  private storeTake({ capture, drivesV }: Take, waveform: string): StoredTake {
    const { volts, frequencyHz, samplesPerPeriod, inputs } = capture;
    const bytes = writeNpy([
      ...volts,
      ...drivesV.map((driveV) => tabulate(volts[0].length, (i) => driveV[i % driveV.length])),
    ]);
    const file = openSync(join(this.folder, FILES.waveforms, waveform), 'w');
    try {
      writeFileSync(file, bytes);
      fsyncSync(file);
    } finally {
      closeSync(file);
    }
    syncFolder(join(this.folder, FILES.waveforms));
    return {
      capture: { frequencyHz, samplesPerPeriod, inputs },
      waveform,
      sha256: sha256Of(bytes),
    };
  }

  private append(entry: object): void {
    if (this.journal === undefined) throw new Error('the run has not begun');
    const line = Buffer.from(`${JSON.stringify({ at: new Date().toISOString(), ...entry })}\n`);
    try {
      appendFileSync(this.journal, line);
      fsyncSync(this.journal);
      this.journalBytes += line.length;
    } catch (error) {
      this.dropTornLine();
      throw error;
    }
  }

  /** Part of a line would spoil the next one too. Windows cannot shorten a file that is open for appending. */
  private dropTornLine(): void {
    truncateSync(join(this.folder, FILES.journal), this.journalBytes);
  }

  private freeReserve(): void {
    rmSync(join(this.folder, RESERVE.name), { force: true });
  }
}

/** Without what depends on the points still to come. */
function figuresOf(result: PointResult): object {
  return Object.fromEntries(
    Object.entries(result).filter(
      ([key]) => !/budget|corrections|conformity|grade|Uncertainty|AtTarget/.test(key),
    ),
  );
}

export function headerOf(
  { test, calibration }: TestFile,
  identity: InstrumentIdentity | undefined,
): RunHeader {
  return {
    format: 'fluxbench-run',
    formatVersion: RUN_FORMAT_VERSION,
    software: SOFTWARE,
    createdAt: new Date().toISOString(),
    instrument: { driver: test.rig.instrument.driver, ...identity },
    test,
    calibration,
    geometry: { ...geometryOf(test.specimen) },
  };
}

function unchanged(run: StoredRun, { test, calibration }: TestFile): StoredRun {
  // A longer time-out is the remedy for a slow instrument, and changes no result.
  const instrument = { ...test.rig.instrument, timeoutS: run.header.test.rig.instrument.timeoutS };
  const comparable: unknown = JSON.parse(
    JSON.stringify({ ...test, rig: { ...test.rig, instrument }, calibration }),
  );
  const key = firstDifference(
    { ...run.header.test, calibration: run.header.calibration },
    comparable,
    [],
  );
  if (key === undefined) return run;
  throw new InputError(
    `The test differs from the one that ${run.folder} was started with, at ${key}. Undo the change, or start a new run.`,
  );
}

function firstDifference(a: unknown, b: unknown, path: string[]): string | undefined {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null)
    return a === b ? undefined : path.join('.');
  for (const key of new Set([...Object.keys(a), ...Object.keys(b)])) {
    const found = firstDifference(valueAt(a, [key]), valueAt(b, [key]), [...path, key]);
    if (found !== undefined) return Array.isArray(a) ? path.join('.') : found;
  }
  return undefined;
}

/** A new file survives a power cut only once its folder is synced. Not every system can do that. */
function syncFolder(folder: string): void {
  let handle: number | undefined;
  try {
    handle = openSync(folder, 'r');
    fsyncSync(handle);
  } catch {
    // Windows and some network drives refuse, and journal their folders themselves.
  } finally {
    if (handle !== undefined) closeSync(handle);
  }
}
