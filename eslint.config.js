import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { builtinModules } from 'node:module';
import tseslint from 'typescript-eslint';

// A layer may import only from the layers before it.
const LAYERS = [
  ['src'],
  ['drivers'],
  ['calibration'],
  ['protocols'],
  ['server'],
  ['cli', 'electron'],
];

const NODE_MODULES = `^(node:.*|${builtinModules.join('|')})$`;
const RENDERER = 'electron/renderer/**/*.{ts,tsx}';
const RENDERER_IMPORTS = [
  {
    regex: '^(\\.\\./)+((drivers|calibration|protocols|cli|test|bench)/|server/(?!messages[./]))',
    message: "The page imports only src/ and the server's message types.",
  },
  { regex: `${NODE_MODULES}|^(electron|ws)$`, message: 'The page runs in a browser.' },
];

function importRules(layer, level) {
  // The server has a folder `bench` of its own.
  const outside = layer === 'server' ? ['test'] : ['test', 'bench'];
  const above = [...LAYERS.slice(level).flat(), ...outside].filter((name) => name !== layer);
  const patterns = [
    {
      regex: `^(\\.\\./)+(${above.join('|')})/`,
      message: `Imports go one way: ${LAYERS.map((names) => names.join(', ')).join(' ← ')}.`,
    },
  ];
  if (level > 1) {
    patterns.push({
      regex: 'drivers/simulated/',
      message: 'Nothing above drivers/ may tell the simulator from hardware.',
    });
  }
  if (layer === 'src') {
    patterns.push({
      regex: NODE_MODULES,
      message: 'src/ also runs in a browser, so it uses no Node API.',
    });
  }
  return restricted([`${layer}/**/*.ts`], patterns);
}

function restricted(files, patterns) {
  const dynamicImports = patterns.map(({ regex, message }) => ({
    selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\u002F')}/]`,
    message,
  }));
  return {
    files,
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-syntax': ['error', ...dynamicImports],
    },
  };
}

export default defineConfig(
  { ignores: ['dist', 'demo-output', 'release'] },
  js.configs.recommended,
  {
    files: ['**/*.ts', '**/*.tsx'],
    ignores: ['test/**', '*.config.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
      '@typescript-eslint/no-unnecessary-condition': [
        'error',
        { allowConstantLoopConditions: true },
      ],
    },
  },
  { files: ['test/**/*.ts', '*.config.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['**/*.js', '**/*.mjs'],
    languageOptions: { globals: { console: 'readonly', process: 'readonly', URL: 'readonly' } },
  },
  {
    files: ['src/**/*.ts', RENDERER],
    rules: { 'no-restricted-globals': ['error', 'process', 'Buffer'] },
  },
  LAYERS.flatMap((names, level) => names.map((layer) => importRules(layer, level))),
  restricted([RENDERER], RENDERER_IMPORTS),
);
