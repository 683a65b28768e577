// Installs the package outside the checkout, as a user would, and uses it there.
// It takes the packed dist/ by default, and with --git the last commit, which npm then builds.
import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  copyFileSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';

const root = new URL('..', import.meta.url);
const inRoot = (path) => fileURLToPath(new URL(path, root));
const folder = mkdtempSync(join(tmpdir(), 'fluxbench ä '));
const installed = join(folder, 'node_modules', 'fluxbench');
const command = join(installed, 'dist', 'cli', 'main.js');

const node = (args, cwd = folder) =>
  execFileSync(process.execPath, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
const npm = (args, cwd) => node([process.env.npm_execpath, ...args], cwd);
const fluxbench = (line) => node([command, ...line.split(' ')]);

function install() {
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  if (!process.argv.includes('--git'))
    npm(['pack', '--ignore-scripts', '--pack-destination', folder], inRoot('.'));
  const packed = readdirSync(folder).find((name) => name.endsWith('.tgz'));
  npm(['install', '--prefer-offline', '--no-audit', packed ? `./${packed}` : `git+${root.href}`]);
  const strays = readdirSync(installed, { recursive: true }).filter(
    (path) =>
      !/^node_modules/.test(path) &&
      /(^|[\\/])(test|bench\.|\.ci)([\\/]|$)|(?<!\.d)\.tsx?$|\.map$/.test(path),
  );
  assert.deepEqual(strays, [], 'the package holds only what runs');
}

function useCommand() {
  assert.match(npm(['exec', '--offline', '--', 'fluxbench', '--version']), /^\d+\.\d+\.\d+/);
  fluxbench('init ring --fixture ring');
  fluxbench('run ring/test.yaml --out run');
  fluxbench('fit run --out card.json');
  fluxbench('export card.json --format femm --out femm.dat');
  assert.match(readFileSync(join(folder, 'femm.dat'), 'utf8'), /<BHPoints>/);
  fluxbench('report run --out report.html');
  fluxbench('report run --out results.xlsx');
}

function useLibrary() {
  copyFileSync(inRoot('test/release/user-program.mts'), join(folder, 'program.mts'));
  const types = ['--types', 'node', '--typeRoots', inRoot('node_modules/@types')];
  node([
    inRoot('node_modules/typescript/bin/tsc'),
    '--strict',
    '--module',
    'nodenext',
    ...types,
    'program.mts',
  ]);
  assert.match(node(['program.mjs']), /W\/kg/);
}

async function useApp() {
  const app = spawn(process.execPath, [command, 'app', '--no-open'], { cwd: folder });
  try {
    const [address] = await once(createInterface(app.stdout), 'line', {
      signal: globalThis.AbortSignal.timeout(30_000),
    });
    const fetched = async (url) => {
      const [response] = await once(get(url), 'response');
      assert.equal(response.statusCode, 200, String(url));
      return text(response);
    };
    const [, script] = /<script[^>]* src="([^"]+)"/.exec(await fetched(address));
    await fetched(new URL(script, address));
    node([join(installed, 'examples', 'app-script.mjs'), address]);
  } finally {
    app.kill();
    await once(app, 'exit');
  }
}

function breakNativeModules() {
  const modules = join(folder, 'node_modules');
  const binaries = readdirSync(modules, { recursive: true }).filter((path) =>
    path.endsWith('.node'),
  );
  assert.notEqual(binaries.length, 0);
  for (const path of binaries) writeFileSync(join(modules, path), 'no library');
  assert.match(fluxbench('devices'), /simulated/);
  fluxbench('check ring/test.yaml');
  const test = readFileSync(join(folder, 'ring', 'test.yaml'), 'utf8');
  writeFileSync(
    join(folder, 'ni.yaml'),
    test.replace(
      /driver: simulated.*\n.*options:.*/,
      'driver: ni-daqmx\n    options: { device: Dev1 }',
    ),
  );
  const { status, stderr } = spawnSync(process.execPath, [command, 'check', 'ni.yaml'], {
    cwd: folder,
    encoding: 'utf8',
  });
  assert.notEqual(status, 0);
  assert.match(stderr, /^error: (?!unexpected).*koffi/);
}

try {
  for (const step of [install, useCommand, useLibrary, useApp, breakNativeModules]) {
    await step();
    console.log(`ok: ${step.name}`);
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
