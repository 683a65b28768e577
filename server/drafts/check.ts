import type { z, ZodType } from 'zod';
import { loadDriver } from '../../drivers/registry.js';
import { describeStep } from '../../protocols/plan/plan.js';
import { checkTest } from '../../protocols/run.js';
import { type TestFile, testFileOf } from '../../protocols/test-file/read.js';
import { testSchema } from '../../protocols/test-file/schema.js';
import { InputError } from '../../src/errors.js';
import { Document } from '../../src/formats/document.js';
import {
  checkValue,
  closestBranch,
  describeIssue,
  type KeyPath,
  valueAt,
} from '../../src/formats/schema-check.js';
import { geometryOf, specimenSchema } from '../../src/specimen/specimen.js';
import { gridPointOf } from '../bench/shapes.js';
import type { Draft, DraftCheck, FieldError } from '../messages.js';
import type { Workspace } from '../workspace/workspace.js';
import { permitted, SECTIONS, withPaths } from './paths.js';

const DRAFT_NAME = 'The test';
const DRIVER_KEY = ['rig', 'instrument', 'driver'];
const OPTIONS_KEY = ['rig', 'instrument', 'options'];

/** A draft has no lines to point at. */
class DraftDocument extends Document {
  override placeOf(): string {
    return DRAFT_NAME;
  }
}

/** A draft as the command would read it from a file in the workspace, once its paths are found permitted. */
export async function testFileOfDraft(draft: Draft, workspace: Workspace): Promise<TestFile> {
  const apart = SECTIONS.find((key) => typeof draft[key] === 'string');
  if (apart !== undefined)
    throw new InputError(`${apart} must be written in place. Read its file with test.open.`);
  const text = JSON.stringify(withPaths(draft, (file) => permitted(workspace, file)));
  return testFileOf(new DraftDocument(text, DRAFT_NAME), workspace.locate('draft.yaml'));
}

export async function checkDraft(draft: Draft, workspace: Workspace): Promise<DraftCheck> {
  const errors = errorsOf(draft, testSchema, []);
  const attempt = async <T>(path: KeyPath, work: () => T | Promise<T>): Promise<T | undefined> => {
    try {
      return await work();
    } catch (error) {
      errors.push(fieldErrorOf(path, error));
      return undefined;
    }
  };
  const isSound = (...key: KeyPath): boolean =>
    !errors.some(({ path }) => key.every((part, i) => path[i] === part));

  withPaths(draft, (file) => {
    try {
      permitted(workspace, file);
    } catch (error) {
      errors.push(fieldErrorOf(file.key, error));
    }
    return file.path;
  });
  const driver = valueAt(draft, DRIVER_KEY);
  if (typeof driver === 'string' && isSound(...DRIVER_KEY)) {
    const module = await attempt(DRIVER_KEY, () => loadDriver(driver, workspace.root));
    if (module?.optionsSchema)
      errors.push(
        ...errorsOf(valueAt(draft, OPTIONS_KEY) ?? {}, module.optionsSchema, OPTIONS_KEY),
      );
  }
  const geometry = isSound('specimen')
    ? await attempt(['specimen'], () =>
        geometryOf(checkValue(draft.specimen, specimenSchema, DRAFT_NAME)),
      )
    : undefined;
  const found = isSound()
    ? await attempt([], async () =>
        checkTest(await testFileOfDraft(draft, workspace), { offline: true }),
      )
    : undefined;
  const forecast = found && {
    points: found.points.map(({ point, refusal, ...needs }) => ({
      ...gridPointOf(point),
      ...needs,
      refusal: refusal?.message,
    })),
    steps: found.steps.map((step) => describeStep(step)),
    durationS: found.durationS,
  };
  return { errors, geometry, forecast };
}

/** Every complaint, where the command gives the first. */
function errorsOf(value: unknown, schema: ZodType, base: KeyPath): FieldError[] {
  try {
    // This also takes what the command would mend, such as a decimal comma.
    checkValue(value, schema, DRAFT_NAME);
    return [];
  } catch {
    const issues: z.core.$ZodIssue[] =
      schema.safeParse(value, { error: describeIssue }).error?.issues ?? [];
    return issues.flatMap(closestBranch).map((issue) => {
      const unknown = issue.code === 'unrecognized_keys' ? issue.keys.slice(0, 1) : [];
      return fieldErrorOf([...base, ...issue.path, ...unknown], new InputError(issue.message));
    });
  }
}

function fieldErrorOf(path: KeyPath, error: unknown): FieldError {
  if (!(error instanceof InputError)) throw error;
  const text = error.message.replace(/(?<!\.)$/, '.');
  return {
    path: path.map((key) => (typeof key === 'number' ? key : String(key))),
    message: text.charAt(0).toUpperCase() + text.slice(1),
  };
}
