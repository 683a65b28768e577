import { rmdir } from 'node:fs/promises';
import { pointsOf } from '../../protocols/plan/points.js';
import { isRunFolder, readRun } from '../../protocols/run-folder/read.js';
import { replay } from '../../protocols/run-folder/results.js';
import { type RunOptions, runTest } from '../../protocols/run.js';
import type { TestFile } from '../../protocols/test-file/read.js';
import { InputError } from '../../src/errors.js';
import { testFileOfDraft } from '../drafts/check.js';
import { permitted, withPaths } from '../drafts/paths.js';
import type { Checked, FinishedPoint, PointShapes } from '../messages.js';
import { datedName } from '../workspace/file-names.js';
import type { Ending } from './orders.js';
import { paced } from './pacing.js';
import { RunDisplay } from './run-display.js';
import type { Session } from './session.js';
import { gridPointOf, samplesForEachOf, shapesOf } from './shapes.js';

export async function startRun(
  { test, name, realTime }: Checked<'run.start'>,
  session: Session,
): Promise<Ending> {
  const file = paced(await testFileOfDraft(test, session.workspace), realTime);
  const { specimen } = file.test;
  const folder = session.workspace.reserve(
    'runs',
    name ?? datedName(specimen.name ?? specimen.fixture),
  );
  // This fails, rightly, on a folder with anything in it.
  return measure(file, folder, [], {}, session).finally(() => rmdir(folder).catch(() => undefined));
}

/** With the test and the calibration that the run itself stores. */
export async function resumeRun(
  { path, again }: Checked<'run.resume'>,
  session: Session,
): Promise<Ending> {
  const { workspace } = session;
  const folder = workspace.locateForWriting(path);
  if (workspace.nameOf(folder) === 'uploads' || !(await isRunFolder(folder)))
    throw new InputError(`${path} holds no run. Choose one from the list of runs.`);
  const run = await readRun(folder);
  const { test, calibration } = run.header;
  // A stored test is no more trusted than a draft. Of what it names, only the instrument's files are read again.
  withPaths({ rig: { instrument: test.rig.instrument } }, (named) => permitted(workspace, named));

  const samples = samplesForEachOf(pointsOf(test.protocol).length);
  const shapes = new Map<number, PointShapes>();
  const { ledger } = await replay(run, calibration, (index, loop, loci) =>
    shapes.set(index, shapesOf({ loop, loci }, samples)),
  );
  const unknown = again?.find((index) => index >= ledger.planned.length);
  if (unknown !== undefined)
    throw new InputError(`${path} has no point ${unknown + 1}, only ${ledger.planned.length}.`);
  const { points: results } = ledger.results();
  const points = ledger.indices.map((index, i) => ({
    index,
    result: results[i],
    ...shapes.get(index),
  }));
  const file = { test, calibration, folder: workspace.root };
  return measure(file, folder, points, { resume: true, again }, session);
}

async function measure(
  file: TestFile,
  folder: string,
  points: FinishedPoint[],
  options: RunOptions,
  session: Session,
): Promise<Ending> {
  const planned = pointsOf(file.test.protocol);
  const path = session.workspace.nameOf(folder);
  const display = new RunDisplay(session, file.test, planned, points);
  await session.open(file, { activity: 'run', path }, { grid: planned.map(gridPointOf), points });
  const { outcome, reason, outputsAtZero, ...results } = await runTest(file, folder, {
    ...options,
    signal: session.abort.signal,
    ask: session.ask,
    onStart: (controls, forecast) => {
      display.start(forecast);
      session.controls = {
        ...controls,
        repeat: (index) => {
          controls.repeat(index);
          display.expect(index);
        },
      };
      session.begin();
    },
    onEvent: (event, result) => display.hear(event, result),
  });
  // A run that lacked no point has begun and ended at once.
  if (!session.hasBegun) session.begin();
  display.finish(results);
  return { outcome, reason, outputsAtZero };
}
