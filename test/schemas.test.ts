import { readFileSync } from 'node:fs';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { z } from 'zod';
import { calibrationSchema } from '../calibration/record.js';
import { journalEntrySchema, runSchema } from '../protocols/run-folder/format.js';
import { simulationFileSchema } from '../protocols/simulation/schema.js';
import { TEST_FORMAT_VERSION } from '../protocols/test-file/read.js';
import { testSchema } from '../protocols/test-file/schema.js';
import { cardSchema } from '../src/cards/card.js';
import { simulationSchema } from '../src/models/lamination/result.js';
import { projectPath } from './support/needs.js';

// `npm run schemas` writes the published files from these.
const orPath = (section: z.ZodType) =>
  z.union([section, z.string().describe('The path of a file that holds this section.')]);
const { rig, specimen, protocol } = testSchema.shape;
const SCHEMAS = {
  test: z.strictObject({
    formatVersion: z.literal(TEST_FORMAT_VERSION).optional(),
    rig: orPath(rig),
    specimen: orPath(specimen),
    protocol: orPath(protocol),
  }),
  run: runSchema,
  'journal-line': journalEntrySchema,
  calibration: calibrationSchema,
  card: cardSchema,
  simulation: simulationFileSchema,
  'simulation-result': simulationSchema,
};

it.each(Object.entries(SCHEMAS))(
  'the published schema of a %s is the one in force',
  async (name, schema) => {
    const published = `${JSON.stringify(z.toJSONSchema(schema, { io: 'input' }), null, 2)}\n`;
    await expect(published).toMatchFileSnapshot(projectPath(`schemas/${name}.schema.json`));
  },
);

it.each(['ring', 'epstein', 'sst'])(
  'another validator takes examples/%s.yaml, but not with a wrong key',
  (name) => {
    const isValid = new Ajv2020({ strict: false }).compile(
      z.toJSONSchema(SCHEMAS.test, { io: 'input' }),
    );
    const text = readFileSync(projectPath(`examples/${name}.yaml`), 'utf8');
    expect(isValid(parse(text))).toBe(true);
    expect(isValid(parse(text.replace('shuntOhm', 'shunt')))).toBe(false);
  },
);
