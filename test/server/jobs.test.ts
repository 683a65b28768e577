import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { readTestFile } from '../../protocols/test-file/read.js';
import { testTemplate } from '../../protocols/test-file/template.js';
import { put, ringTest, useApp } from './support/app.js';

const app = useApp();

async function upload(name: string, body: string): Promise<string> {
  const { origin, search } = new URL(app.server.address);
  const response = await fetch(`${origin}/files/uploads/${encodeURIComponent(name)}${search}`, {
    method: 'PUT',
    body,
  });
  return (await response.json()).path;
}

const steinmetz = (frequencyHz: number, bPeakT: number) => 0.002 * frequencyHz ** 1.5 * bPeakT ** 2;

function lossTable(heading: string, factor = 1): string {
  const rows = [50, 100, 200, 400].flatMap((f) =>
    [0.5, 1, 1.5].map((b) => `${f},${b},${factor * steinmetz(f, b)}`),
  );
  return [heading, ...rows].join('\n');
}
const HEADING = 'f (Hz),B (T),loss (W/kg)';

describe('a draft', () => {
  test('of each template is sound', async () => {
    const { templates, testSchema, drivers } = await app.page.ask('catalogue');
    expect(Object.keys(templates)).toEqual(
      expect.arrayContaining(['ring', 'core', 'epstein', 'sst']),
    );
    for (const draft of Object.values(templates))
      expect((await app.page.ask('test.check', { test: draft })).errors).toEqual([]);
    expect(testSchema).toHaveProperty('properties.specimen');
    expect(drivers.find(({ name }) => name === 'ni-daqmx')).toHaveProperty(
      'optionsSchema.properties.device',
    );
  });

  test('gives its area, mass and volts', async () => {
    const { geometry, forecast } = await app.page.ask('test.check', { test: ringTest() });
    const areaM2 = 5e-3 * 7e-3;
    expect(geometry?.areaM2).toBeCloseTo(areaM2, 10);
    expect(geometry?.activeMassKg).toBeCloseTo(areaM2 * Math.PI * 0.055 * 7600, 6);
    expect(forecast?.points[1].secondaryV).toBeCloseTo(2 * Math.PI * 50 * 100 * areaM2, 3);
  });

  test('gives every error at its key, and still the area', async () => {
    const draft = ringTest({ bPeakT: [1, 1500], frequencyHz: [50] });
    draft.rig.limits.currentA = -1;
    draft.rig.instrument.options = { seed: 'one' };
    const { errors, geometry, forecast } = await app.page.ask('test.check', { test: draft });
    expect(
      Object.fromEntries(errors.map(({ path, message }) => [path.join('.'), message])),
    ).toEqual({
      'rig.limits.currentA': 'Must be above 0, not -1.',
      'rig.instrument.options.seed': expect.stringMatching(/^Must be a .*number, not "one"\.$/),
      'protocol.bPeakT.1': 'Must be at most 10, not 1500.',
      'protocol.frequencyHz':
        'Unknown key "frequencyHz". The nearest known key is "frequenciesHz".',
    });
    expect(geometry).toBeDefined();
    expect(forecast).toBeUndefined();
  });
});

describe('a test file', () => {
  test('that the app saves is read by the command, with paths from its own folder', async () => {
    put(
      join(app.root, 'waves/a.csv'),
      `time (s),B (T)\n${Array.from({ length: 65 }, (_, i) => `${i / 3200},${Math.sin((i * Math.PI) / 32)}`).join('\n')}`,
    );
    const draft = ringTest({ waveform: { shape: 'file', path: 'waves/a.csv' } });
    for (const path of ['tests/new.yaml', 'tests/new.json']) {
      const { text } = await app.page.ask('test.save', { path, test: draft });
      expect(parse(text).protocol.waveform.path).toBe('../waves/a.csv');
      expect((await readTestFile(join(app.root, path))).test.specimen).toMatchObject(
        draft.specimen,
      );
      expect((await app.page.ask('test.open', { path })).test).toEqual(draft);
      await expect(app.page.ask('test.save', { path, test: draft })).rejects.toMatchObject({
        kind: 'exists',
      });
    }
    expect((await app.page.ask('files')).tests.map(({ path }) => path).sort()).toEqual([
      'tests/new.json',
      'tests/new.yaml',
    ]);
  });

  test('keeps its comments when a value changes', async () => {
    const before = testTemplate('ring');
    put(join(app.root, 'ring.yaml'), before);
    const draft = parse(before);
    draft.specimen.heightMm = 8;
    delete draft.specimen.pathConvention;
    const { text } = await app.page.ask('test.save', {
      path: 'ring.yaml',
      test: draft,
      replace: true,
    });
    expect(parse(text)).toEqual(draft);
    expect(text).toContain('heightMm: 8 # or give massG');
    expect(text).toContain('# Peak values.');
  });

  test('keeps the path of a section until that changes, and never alters the shared file', async () => {
    const draft = ringTest();
    const shared = put(join(app.root, 'rigs/lab.yaml'), stringify(draft.rig));
    put(join(app.root, 'split.yaml'), stringify({ ...draft, rig: 'rigs/lab.yaml' }));
    expect((await app.page.ask('test.open', { path: 'split.yaml' })).test).toEqual(draft);
    const saved = async () =>
      parse(
        (await app.page.ask('test.save', { path: 'split.yaml', test: draft, replace: true })).text,
      );
    draft.protocol.bPeakT = [1.2];
    expect(await saved()).toEqual({ ...draft, rig: 'rigs/lab.yaml' });
    draft.rig.limits.currentA = 1;
    expect(await saved()).toEqual(draft);
    expect(parse(readFileSync(shared, 'utf8')).limits.currentA).toBe(16);
  });
});

describe('a table', () => {
  test('that is not understood says why, and is read once its columns are named', async () => {
    const path = await upload('<odd> näme.csv', lossTable('one,two,three'));
    const [unread] = (await app.page.ask('analyze', { paths: [path] })).inputs;
    expect(unread).toMatchObject({ path, results: [], error: expect.stringContaining(path) });
    expect(unread.error).not.toContain(app.root);
    expect(
      (await app.page.ask('describe', { path })).tables[0].columns.map(({ name }) => name),
    ).toEqual(['one', 'two', 'three']);

    const reading = {
      columns: { frequency: 'one', b: 'two', loss: 'three' },
      units: { frequency: 'Hz', b: 'T', loss: 'W/kg' },
    };
    const [read] = (await app.page.ask('analyze', { paths: [path], reading })).inputs;
    expect(read.results[1].point).toMatchObject({
      frequencyHz: 50,
      bPeakT: 1,
      lossWPerKg: steinmetz(50, 1),
    });
  });

  test('is compared with another', async () => {
    const [specimen, reference] = [
      await upload('stator.csv', lossTable(HEADING, 1.3)),
      await upload('sheet.csv', lossTable(HEADING)),
    ];
    expect(
      (await app.page.ask('compare', { specimen, reference })).buildingFactor.mean,
    ).toBeCloseTo(1.3, 9);
  });

  test('becomes a card, which predicts and is exported', async () => {
    const { page } = app;
    const paths = [
      await upload('losses.csv', lossTable(HEADING)),
      await upload(
        'curve.csv',
        'H (A/m),B (T)\n30,0.3\n60,0.8\n120,1.2\n500,1.45\n2500,1.6\n10000,1.8',
      ),
    ];
    const options = {
      model: ['steinmetz'],
      name: 'Steel / A',
      densityKgPerM3: 7600,
      thicknessM: 0.35e-3,
      conductivitySPerM: 2e6,
    };
    const { path, residuals } = await page.ask('fit', { paths, options });
    expect(Math.max(...residuals.map(({ errorPercent }) => Math.abs(errorPercent)))).toBeLessThan(
      1e-4,
    );
    expect((await page.ask('files')).cards).toMatchObject([{ path }]);
    expect((await page.ask('card.open', { path })).card.name).toBe('Steel / A');

    const timeS = Array.from({ length: 400 }, (_, i) => i / 400 / 150);
    const waveform = {
      frequencyHz: 150,
      timeS,
      bT: timeS.map((t) => Math.sin(2 * Math.PI * 150 * t)),
    };
    const { points } = await page.ask('card.predict', {
      path,
      points: [{ frequencyHz: 150, bPeakT: 1 }],
      waveform,
    });
    expect(points.map(({ lossWPerKg }) => lossWPerKg)).toEqual(
      [0, 1].map(() => expect.closeTo(steinmetz(150, 1), 2)),
    );

    // At 50 Hz the sheet is thin, and its eddy loss is π²σd²f²B²/6.
    const { partsWPerM3 } = await page.ask('card.profile', { path, frequencyHz: 50, bPeakT: 1 });
    expect(partsWPerM3.eddy / (((Math.PI * 0.35e-3 * 50) ** 2 * 2e6) / 6)).toBeCloseTo(1, 1);
    expect(await page.ask('card.export', { path, format: 'maxwell' })).toMatchObject({
      fileName: expect.stringMatching(/^Steel-+A-maxwell\.amat$/),
      text: expect.stringContaining('$begin'),
    });
  });

  test('whose fit is cancelled leaves no card', async () => {
    const { page } = app;
    const fit = page.ask('fit', { paths: [await upload('again.csv', lossTable(HEADING))] });
    const cancelled = expect(fit).rejects.toMatchObject({ kind: 'cancelled' });
    await page.ask('cancel', { request: page.lastId });
    await cancelled;
    expect((await page.ask('files')).cards.filter(({ path }) => path.includes('again'))).toEqual(
      [],
    );
  });
});
