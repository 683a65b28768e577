import { parse } from 'yaml';
import { z, type ZodType } from 'zod';
import { AMPLIFIER_SUMMARIES } from '../../drivers/amplifiers/registry.js';
import { CHAMBER_SUMMARIES } from '../../drivers/chambers/registry.js';
import { findLocalDevices } from '../../drivers/discovery.js';
import { DRIVER_SUMMARIES, loadDriver } from '../../drivers/registry.js';
import { readCalibration } from '../../protocols/calibration/record-file.js';
import { testSchema } from '../../protocols/test-file/schema.js';
import { FIXTURES, testTemplate } from '../../protocols/test-file/template.js';
import { EXPORTERS } from '../../src/cards/export/export-card.js';
import { CARD_PARTS } from '../../src/cards/fit-card.js';
import { LOSS_MODELS } from '../../src/models/loss/models.js';
import { WAVEFORM_METHODS } from '../../src/models/loss/waveform/methods.js';
import { checkDraft, testFileOfDraft } from '../drafts/check.js';
import { openTest, saveTest } from '../drafts/files.js';
import type { Catalogue, Draft, JsonSchema, Named } from '../messages.js';
import { listWorkspace } from '../workspace/listing.js';
import { ownDrivers } from '../workspace/trusted-code.js';
import type { Workspace } from '../workspace/workspace.js';
import { calibrationViewOf, procedureViewsOf } from './calibration-views.js';
import type { Handlers } from './handlers.js';

export const SET_UP: Handlers<
  | 'catalogue'
  | 'devices'
  | 'files'
  | `test.${'open' | 'save' | 'check'}`
  | `calibration.${'procedures' | 'open'}`
> = {
  catalogue: (_, { workspace }) => catalogueOf(workspace),
  devices: () => findLocalDevices(),
  files: (_, { workspace }) => listWorkspace(workspace),
  'test.open': async ({ path }, { workspace }) => ({ path, test: await openTest(workspace, path) }),
  'test.save': (request, { workspace }) => saveTest(workspace, request),
  'test.check': ({ test }, { workspace }) => checkDraft(test, workspace),
  'calibration.procedures': async ({ test }, { workspace }) => ({
    procedures: procedureViewsOf(await testFileOfDraft(test, workspace)),
  }),
  'calibration.open': async ({ path }, { workspace }) =>
    calibrationViewOf(path, await readCalibration(workspace.locate(path))),
};

async function catalogueOf(workspace: Workspace): Promise<Catalogue> {
  const builtIn = await Promise.all(
    namesOf(DRIVER_SUMMARIES).map(async (driver) => {
      const { optionsSchema } = await loadDriver(driver.name, workspace.root);
      return { ...driver, optionsSchema: optionsSchema && jsonSchemaOf(optionsSchema) };
    }),
  );
  return {
    templates: Object.fromEntries(
      FIXTURES.map((fixture) => [fixture, parse(testTemplate(fixture)) as Draft]),
    ),
    testSchema: jsonSchemaOf(testSchema),
    drivers: [
      ...builtIn,
      ...ownDrivers(workspace).map((name) => ({ name, summary: "your laboratory's own driver" })),
    ],
    amplifiers: namesOf(AMPLIFIER_SUMMARIES),
    chambers: namesOf(CHAMBER_SUMMARIES),
    models: [{ key: 'loss', models: LOSS_MODELS }, ...CARD_PARTS].flatMap(({ key, models }) =>
      namesOf(models).map((model) => ({ ...model, family: key })),
    ),
    waveformMethods: Object.keys(WAVEFORM_METHODS).map((name) => ({ name, summary: name })),
    formats: namesOf(EXPORTERS),
  };
}

function namesOf(table: Readonly<Record<string, string | { summary: string }>>): Named[] {
  return Object.entries(table).map(([name, entry]) => ({
    name,
    summary: typeof entry === 'string' ? entry : entry.summary,
  }));
}

function jsonSchemaOf(schema: ZodType): JsonSchema {
  return z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
}
