import { execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parse, stringify } from 'yaml';
import { readTestFile } from '../../protocols/test-file/read.js';
import { commandHelps, fluxbench, scratchFolder } from '../support/cli.js';
import { needBuild, projectPath } from '../support/needs.js';
import { patched } from '../support/patched.js';

const PAGES = [
  'README.md',
  ...readdirSync(projectPath('docs')).flatMap((name) =>
    name.endsWith('.md') ? `docs/${name}` : [],
  ),
];
const textOf = (page: string) => readFileSync(projectPath(page), 'utf8').replaceAll('\r', '');
const proseOf = (page: string) => textOf(page).replace(/^```[^]*?^```/gm, '');
const blocksOf = (page: string, language: string) =>
  [...textOf(page).matchAll(/^```(\w+)\n([^]*?)^```/gm)].flatMap(([, own, code]) =>
    own === language ? code : [],
  );
const pagesWith = (language: string) => PAGES.filter((page) => blocksOf(page, language).length > 0);

/** An empty folder with the examples in it, and the package installed. */
function userFolder(): string {
  const folder = scratchFolder();
  cpSync(projectPath('examples'), join(folder, 'examples'), { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(projectPath(''), join(folder, 'node_modules', 'fluxbench'), 'junction');
  return folder;
}

// A synopsis, or a command that needs hardware, stands in a `text` block and is not run.
it.each(pagesWith('sh'))('the commands of %s work, one after another', async (page) => {
  const before = process.cwd();
  process.chdir(userFolder());
  onTestFinished(() => process.chdir(before));
  for (const line of blocksOf(page, 'sh').join('').trim().split('\n')) {
    const [program, ...args] = [...line.replace(/\s#.*/, '').matchAll(/"([^"]*)"|\S+/g)].map(
      ([word, quoted]) => quoted ?? word,
    );
    if (program === 'npm') {
      const { scripts } = JSON.parse(textOf('package.json'));
      for (const [, script] of line.matchAll(/npm run (\S+)/g))
        expect(scripts).toHaveProperty([script]);
      continue;
    }
    expect(program, line).toBe('fluxbench');
    const { status, stderr } = await fluxbench(...args);
    expect(status, `${line}\n${stderr}`).toBe(0);
  }
});

it.for(pagesWith('js'))('the programs of %s run', (page, context) => {
  needBuild(context);
  const folder = userFolder();
  for (const code of blocksOf(page, 'js')) {
    // A block that opens with a file's name is that file, for the later ones to import.
    const name = /^\/\/ (\S+\.mjs)/.exec(code)?.[1] ?? 'program.mjs';
    writeFileSync(join(folder, name), code);
    expect(() =>
      execFileSync(process.execPath, [name], { cwd: folder, stdio: 'pipe' }),
    ).not.toThrow();
  }
});

it.each(pagesWith('yaml'))('the test sections of %s are accepted', async (page) => {
  const folder = userFolder();
  for (const code of blocksOf(page, 'yaml')) {
    const shown = parse(code);
    expect(shown).toBeTypeOf('object');
    const keys = Object.keys(shown);
    const isOfRig = keys.every((key) =>
      ['instrument', 'amplifier', 'chamber', 'channels'].includes(key),
    );
    if (!isOfRig && !keys.every((key) => ['rig', 'specimen', 'protocol'].includes(key))) continue;
    const base = parse(
      textOf(`examples/${page.includes('rotational') ? 'rotational' : 'ring'}.yaml`),
    );
    delete base.rig.instrument.options;
    const path = join(folder, 'test.yaml');
    writeFileSync(path, stringify(patched(base, isOfRig ? { rig: shown } : shown)));
    // A file that the user is to supply is the one thing that may be missing.
    await readTestFile(path).catch((error: Error) =>
      expect(error.message, code).toMatch(/does not exist|nor a file at/),
    );
  }
});

describe.each(PAGES)('%s', (page) => {
  it('links only to files and headings that exist', () => {
    const broken = [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(
      ([, file, anchor]) => {
        const target = file === '' ? page : join(dirname(page), file).replaceAll('\\', '/');
        if (!existsSync(projectPath(target))) return true;
        return anchor !== undefined && !anchorsOf(target).includes(anchor);
      },
    );
    expect(broken.map(([link]) => link)).toEqual([]);
  });

  it('names only flags that a command has', async () => {
    const known = new Set(
      Object.values(await commandHelps())
        .join()
        .match(/--[a-z][\w-]*/g),
    );
    const own = textOf(page).replace(/(npm|node) [^`\n]*/g, '');
    expect(
      (own.match(/(?<![\w-])--[a-z][\w-]*/g) ?? []).filter((flag) => !known.has(flag)),
    ).toEqual([]);
  });
});

it('the README leads to every page', () => {
  expect(PAGES.slice(1).filter((page) => !textOf('README.md').includes(`(${page}`))).toEqual([]);
});

function anchorsOf(page: string): string[] {
  return [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d -]/gu, '')
      .replaceAll(' ', '-'),
  );
}
