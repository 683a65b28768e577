import { ESLint } from 'eslint';
import tseslint from 'typescript-eslint';
import { expect, it } from 'vitest';
import { projectPath } from './support/needs.js';

const eslint = new ESLint({
  cwd: projectPath(''),
  overrideConfig: tseslint.configs.disableTypeChecked,
});

it.each([
  ['src/a/b.ts', '../../drivers/rig.js', false],
  ['src/a.ts', 'node:fs', false],
  ['drivers/a.ts', '../protocols/run.js', false],
  ['protocols/a.ts', '../cli/table.js', false],
  ['protocols/a.ts', '../drivers/simulated/plant.js', false],
  ['protocols/a.ts', '../drivers/rig.js', true],
  ['cli/a.ts', '../src/text.js', true],
])('%s importing %s is allowed: %s', async (filePath, source, isAllowed) => {
  const [{ messages }] = await eslint.lintText(
    `import '${source}';\nawait import('${source}');\n`,
    { filePath },
  );
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(
    isAllowed ? [] : ['no-restricted-imports', 'no-restricted-syntax'],
  );
});
