import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parse, stringify } from 'yaml';
import { readSpecimenFile, readTestFile } from '../../../protocols/test-file/read.js';
import { InputError } from '../../../src/errors.js';
import { scratchFolder } from '../../support/cli.js';
import { projectPath } from '../../support/needs.js';

const ringPath = projectPath('examples/ring.yaml');
const ring = readFileSync(ringPath, 'utf8');

function read(content: string | Uint8Array, folder = scratchFolder()) {
  writeFileSync(join(folder, 'test.yaml'), content);
  return readTestFile(join(folder, 'test.yaml'));
}

describe('the same test', () => {
  it.each<[string, string | Uint8Array]>([
    ['as JSON', JSON.stringify(parse(ring), null, '\t')],
    ['with a byte-order mark and CRLF', `\uFEFF${ring.replaceAll('\n', '\r\n')}`],
    ['with bare CR', ring.replaceAll('\n', '\r')],
    ['indented with tabs', ring.replace(/^( {2})+/gm, (spaces) => '\t'.repeat(spaces.length / 2))],
    ['with no-break spaces', ring.replaceAll(': ', ':\u00A0')],
    ['with an optional key left empty', `${ring}  biasAPerM:\n`],
    ['in UTF-16', Buffer.from(`\uFEFF${ring}`, 'utf16le')],
    ['with a Latin-1 comment', Buffer.from(`# 23 °C\n${ring}`, 'latin1')],
    [
      'with choices in capitals',
      ring.replace('fixture: ring', 'fixture: RING').replace('mode: voltage', 'mode: Voltage'),
    ],
    [
      'with numbers as text and a decimal comma',
      ring.replace('0.35', '0,35').replace('7600', '"7600"'),
    ],
  ])('%s', async (_, content) => {
    expect((await read(content)).test).toEqual((await readTestFile(ringPath)).test);
  });

  it('with sections in files of their own, each relative to the file that names it', async () => {
    const folder = scratchFolder();
    const { rig, specimen, protocol } = parse(ring);
    mkdirSync(join(folder, 'lab'));
    writeFileSync(join(folder, 'lab', 'rig.yaml'), stringify(rig));
    writeFileSync(join(folder, 'specimen.json'), JSON.stringify(specimen));
    const file = await read(
      stringify({ rig: 'lab/rig.yaml', specimen: 'specimen.json', protocol }),
      folder,
    );
    expect(file).toEqual({
      test: (await readTestFile(ringPath)).test,
      folder: join(folder, 'lab'),
    });
    expect(await readSpecimenFile(join(folder, 'test.yaml'))).toEqual(
      await readSpecimenFile(join(folder, 'specimen.json')),
    );
  });
});

it('takes a waveform from a file, with or without a time column', async () => {
  for (const table of [
    'time [ms],B [T]\n0,-1\n5,1\n20,-1\n',
    'B [T]\n-1\n1\n0.3333333\n-0.3333333\n',
  ]) {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'wave.csv'), table);
    const { test } = await read(`${ring}  waveform: { shape: file, path: wave.csv }\n`, folder);
    expect(test.protocol.waveform).toMatchObject({
      corners: expect.arrayContaining([
        [0, -1],
        [expect.closeTo(0.25, 9), 1],
      ]),
    });
  }
});

it.each([
  [
    'outerDiameterMm',
    'outerDiamterMm',
    /line 16: unknown key "outerDiamterMm". The nearest known key is "outerDiameterMm"/,
  ],
  ['shuntOhm', 'shuntohm', /line 9: unknown key "shuntohm". The nearest known key is "shuntOhm"/],
  [
    '{ material',
    '{ materail',
    /line 5: unknown key "materail". The nearest known key is "material"/,
  ],
  [
    'protocol:',
    'protocoll:',
    /line 24: unknown key "protocoll". The nearest known key is "protocol"/,
  ],
  [
    '{ material: M250-35A }',
    '{ material: M19 }',
    /line 5: .*material must be M250-35A, M105-30P, ferrite, amorphous, or a card/,
  ],
  [
    'driver: simulated',
    'driver: ./mine.mjs',
    /line 4: the driver ".\/mine.mjs" is neither built in nor a file/,
  ],
  ['heightMm: 7', 'heightMm: 7 mm', /line 18: specimen.heightMm must be a number, not "7 mm"/],
  ['7600', '7,600', /line 20: specimen.densityKgPerM3 must be a number, not "7,600"/],
  ['[0.2,', '[0,2,', /line 26: protocol.bPeakT\[0\] must be at least/],
  ['  primaryTurns: 100\n', '', /line 13: specimen.primaryTurns is missing/],
  ['{ input: 1 }', '{ input: 0 }', /line 10: .* is also the current's input/],
  ['  bPeakT', '  jPeakT: [1]\n  bPeakT', /line 26: protocol.jPeakT cannot stand beside bPeakT/],
  ['  heightMm', '\theightMm', /line 18: not valid YAML/],
  ['  heightMm: 7', '  heightMm: 7\n  heightMm: 8', /line 19: not valid YAML .*unique/],
  [
    /specimen:[^]*?\n\n/,
    'specimen: gone.yaml\n',
    /line 13, specimen: Cannot read .*gone.yaml: it does not exist/,
  ],
])('says where and why: %s as %j', async (from, to, message) => {
  await expect(read(ring.replace(from, to))).rejects.toThrow(message);
});

it('refuses a file past its limit', async () => {
  await expect(read(ring + '#'.repeat(2e6))).rejects.toThrow(/past the limit of 1 MB/);
});

it('answers any damage with a test or with one line', async () => {
  const folder = scratchFolder();
  const splice = fc.tuple(
    fc.nat(ring.length),
    fc.nat(30),
    fc.oneof(
      fc.string(),
      fc.constantFrom('*a', '&a ', '\n- ', ': ', '!!set ', '.nan', '~', '<<: 1'),
    ),
  );
  await fc.assert(
    fc.asyncProperty(splice, async ([at, removed, inserted]) => {
      const error = await read(
        ring.slice(0, at) + inserted + ring.slice(at + removed),
        folder,
      ).then(
        () => new InputError('none'),
        (thrown) => thrown,
      );
      expect(error).toBeInstanceOf(InputError);
      expect(error.message).not.toContain('\n');
    }),
    { numRuns: 300 },
  );
});
