import { rm } from 'node:fs/promises';
import { PROCEDURES, type ProcedureName } from '../../calibration/procedures/index.js';
import { calibrate } from '../../protocols/calibration/calibrate.js';
import { writeCalibration } from '../../protocols/calibration/record-file.js';
import { InputError, messageOf } from '../../src/errors.js';
import { listOf } from '../../src/text.js';
import { testFileOfDraft } from '../drafts/check.js';
import { calibrationViewOf } from '../jobs/calibration-views.js';
import type { Checked } from '../messages.js';
import { datedName } from '../workspace/file-names.js';
import type { Ending } from './orders.js';
import { paced } from './pacing.js';
import type { Session } from './session.js';

export async function runCalibration(
  { test, procedure, standards, name, realTime }: Checked<'calibration.start'>,
  session: Session,
): Promise<Ending> {
  if (!Object.hasOwn(PROCEDURES, procedure))
    throw new InputError(
      `There is no procedure "${procedure}". Choose ${listOf(Object.keys(PROCEDURES), 'or')}.`,
    );
  const {
    workspace,
    abort: { signal },
  } = session;
  const file = paced(await testFileOfDraft(test, workspace), realTime);
  const out = workspace.reserve('calibrations', name ?? datedName(procedure), '.json');
  const path = workspace.nameOf(out);
  try {
    await session.open(file, { activity: 'calibration', path, procedure });
    const { record, warnings } = await calibrate(file, procedure as ProcedureName, {
      standards,
      signal,
      ask: session.ask,
      onStep: ({ wiring, instruction }) => {
        session.begin();
        session.update({ wiring, step: instruction });
      },
    });
    session.begin();
    await writeCalibration(out, record, true);
    session.warn(...warnings);
    session.update({ calibration: calibrationViewOf(path, record) });
    return { outcome: 'finished', outputsAtZero: true };
  } catch (error) {
    await rm(out, { force: true });
    if (!session.hasBegun) throw error;
    const reason = messageOf(error);
    const outputsAtZero = !reason.includes('may still be live');
    return {
      outcome: signal.aborted && outputsAtZero ? 'stopped' : 'failed',
      reason,
      outputsAtZero,
    };
  }
}
