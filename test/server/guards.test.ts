import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { stringify } from 'yaml';
import { MAX_MESSAGE_BYTES, MAX_UPLOAD_BYTES } from '../../server/messages.js';
import { startServer } from '../../server/server.js';
import { plainName } from '../../server/workspace/file-names.js';
import { Page, put, ringTest, useApp } from './support/app.js';

/** A module that leaves a mark if it is ever loaded. */
const marking = (mark: string) =>
  `process.getBuiltinModule('fs').writeFileSync(${JSON.stringify(mark)}, '');`;

const app = useApp((outside) => {
  put(join(outside, 'page/index.html'), '<title>fluxbench</title>');
  put(join(outside, 'beside.html'), 'private');
  put(join(outside, 'private.csv'), 'f,B,P\n50,1,1\n');
  put(join(outside, 'private.yaml'), stringify(ringTest()));
  const allowed = put(
    join(outside, 'allowed.mjs'),
    `${marking(join(outside, 'allowed'))} export default () => {};`,
  );
  return { pageFolder: join(outside, 'page'), allowedDrivers: [allowed] };
});

const url = () => new URL(app.server.address);

/** The path goes as it is written, which fetch would tidy. */
async function http(
  path: string,
  { method = 'GET', headers = {}, body = undefined as string | undefined } = {},
) {
  const sent = request({
    host: '127.0.0.1',
    port: url().port,
    path,
    method,
    headers,
    agent: false,
  });
  const [response] = await once(sent.end(body), 'response');
  const text = Buffer.concat(await response.toArray()).toString();
  return { status: response.statusCode, headers: response.headers, text };
}

const upload = (name: string, body: string) =>
  http(`/files/${name}${url().search}`, { method: 'PUT', body });

function handshake(search: string, headers: Record<string, string> = {}) {
  const socket = new WebSocket(`ws://${url().host}/${search}`, { headers });
  return new Promise((resolve) => {
    socket.on('open', () => resolve(101)).on('open', () => socket.close());
    socket.on('error', (error) => resolve(Number(/\d+/.exec(error.message)?.[0])));
  });
}

describe('who may connect', () => {
  test('the address is on loopback, and each server has a token of its own', async () => {
    const other = await startServer({ workspace: app.root });
    await other.close();
    expect(app.server.address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=[0-9a-f]{48}$/);
    expect(await handshake(new URL(other.address).search)).toBe(401);
  });

  test.runIf(existsSync('/proc/net/tcp'))('the port is bound to loopback alone', () => {
    const port = Number(url().port).toString(16).toUpperCase().padStart(4, '0');
    const bound = readFileSync('/proc/net/tcp', 'utf8').matchAll(
      new RegExp(`(\\w+):${port} 0+:0000 0A`, 'g'),
    );
    expect([...bound].map((match) => match[1])).toEqual(['0100007F']);
  });

  test('a WebSocket opens only with the token', async () => {
    expect(await handshake(url().search)).toBe(101);
    for (const search of ['', '?token=', url().search.slice(0, -1), `${url().search}0`])
      expect(await handshake(search)).toBe(401);
  });

  test('files are read and written only with the token', async () => {
    put(join(app.root, 'a.csv'), '1');
    expect((await http('/files/a.csv')).status).toBe(401);
    expect((await http('/files/uploads/b.csv', { method: 'PUT', body: '1' })).status).toBe(401);
    expect(existsSync(join(app.root, 'uploads/b.csv'))).toBe(false);
    expect(await http(`/files/a.csv${url().search}`)).toMatchObject({ status: 200, text: '1' });
  });

  test('another origin is refused, token or not', async () => {
    expect(await handshake(url().search, { origin: url().origin })).toBe(101);
    for (const origin of [
      'http://site.example',
      'null',
      'http://127.0.0.1:1',
      `${url().origin}.example`,
    ]) {
      expect(await handshake(url().search, { origin })).toBe(403);
      expect((await http(`/files/a.csv${url().search}`, { headers: { origin } })).status).toBe(403);
    }
  });

  test('another Host header is refused, as a rebound name would send it', async () => {
    expect(await handshake(url().search, { host: `localhost:${url().port}` })).toBe(101);
    for (const host of [
      `site.example:${url().port}`,
      '127.0.0.1',
      `localhost.example:${url().port}`,
    ]) {
      expect(await handshake(url().search, { host, origin: `http://${host}` })).toBe(403);
      expect((await http('/', { headers: { host } })).status).toBe(403);
    }
  });
});

describe('what may be sent', () => {
  test('a message past the limit closes its own connection and no other', async () => {
    const page = await Page.open(app.server.address);
    page.socket.send(' '.repeat(MAX_MESSAGE_BYTES + 1));
    expect((await once(page.socket, 'close'))[0]).toBe(1009);
    expect(await app.page.ask('stop')).toEqual({});
  });

  test.each([
    ['not json', /not JSON/],
    ['[]', /must be a set of keys/],
    ['{"type":"files"}', /id is missing/],
    ['{"id":1,"type":"run.strat"}', /nearest is "run.start"/],
    ['{"id":1,"type":"constructor"}', /unknown type/],
    ['{"id":1,"type":"run.repeat","index":-1}', /index must be at least 0/],
    ['{"id":1,"type":"test.open","pth":"a"}', /nearest known key is "path"/],
    ['{"id":1,"type":"run.pause"}', /No run is under way/],
  ])('%s gets one sentence', async (text, message) => {
    const page = await Page.open(app.server.address);
    page.socket.send(text);
    const reply = await page.until(() => page.messages.find(({ type }) => type === 'error'));
    expect(reply).toMatchObject({
      error: { kind: 'input', message: expect.stringMatching(message) },
    });
  });

  test('a draft of any shape gets errors at its keys, never a failure', async () => {
    const section = fc.dictionary(
      fc.constantFrom('instrument', 'fixture', 'waveform', 'calibration', 'bPeakT'),
      fc.jsonValue({ maxDepth: 2 }),
    );
    const part = fc.oneof(section, fc.jsonValue({ maxDepth: 1 }));
    await fc.assert(
      fc.asyncProperty(fc.record({ rig: part, specimen: part, protocol: part }), async (draft) => {
        expect((await app.page.ask('test.check', { test: draft })).errors).not.toEqual([]);
      }),
      { numRuns: 40 },
    );
  });

  test('an upload past the limit is refused before it is sent', async () => {
    const headers = { 'content-length': MAX_UPLOAD_BYTES + 1 };
    expect(
      (await http(`/files/uploads/huge.csv${url().search}`, { method: 'PUT', headers })).status,
    ).toBe(413);
  });

  test('an upload replaces nothing, and a broken one leaves nothing', async () => {
    await upload('uploads/same.csv', 'first');
    expect(JSON.parse((await upload('uploads/same.csv', 'second')).text)).toEqual({
      path: 'uploads/same-2.csv',
    });
    expect(readFileSync(join(app.root, 'uploads/same.csv'), 'utf8')).toBe('first');

    const sent = request(`${url().origin}/files/uploads/half.csv${url().search}`, {
      method: 'PUT',
      headers: { 'content-length': 100 },
    });
    sent.on('error', () => undefined).write('half');
    await vi.waitFor(
      () => expect(readdirSync(join(app.root, 'uploads'))).toContain('half.csv'),
      30_000,
    );
    sent.destroy();
    await vi.waitFor(
      () => expect(readdirSync(join(app.root, 'uploads'))).not.toContain('half.csv'),
      30_000,
    );
  });
});

describe('what is served', () => {
  test('the page may load nothing from elsewhere, and cannot be framed', async () => {
    const { status, headers } = await http('/');
    expect(status).toBe(200);
    expect(headers['content-security-policy']).toMatch(
      /default-src 'none'; script-src 'self';.*frame-ancestors 'none'/,
    );
    expect(headers['content-security-policy']).not.toMatch(/unsafe-eval|\*|http/);
  });

  test('nothing beside the page is served', async () => {
    for (const path of [
      '/../beside.html',
      '/..%2Fbeside.html',
      '/..%5Cbeside.html',
      '//beside.html',
      '/%00.html',
    ])
      expect((await http(path)).status).toBe(404);
    expect((await http('/%E0%A4%A')).status).toBe(400);
    expect((await http('/', { method: 'POST' })).status).toBe(405);
  });

  test('an uploaded page is only ever a download, and a report cannot run a script', async () => {
    await upload('uploads/page.html', '<script></script>');
    put(join(app.root, 'reports/a.html'), '<p>');
    const uploaded = await http(`/files/uploads/page.html${url().search}&inline`);
    expect(uploaded.headers).toMatchObject({
      'content-type': 'application/octet-stream',
      'x-content-type-options': 'nosniff',
    });
    const report = await http(`/files/reports/a.html${url().search}&inline`);
    expect(report.headers['content-security-policy']).toMatch(
      /^default-src 'none';.*; sandbox( allow-modals)?$/,
    );
  });
});

describe('the workspace', () => {
  const OUTSIDE = /outside the workspace/;

  test('no request reads past it, by dots, by an absolute path or by a link', async () => {
    symlinkSync(app.outside, join(app.root, 'link'), 'junction');
    const { page } = app;
    for (const path of [
      '../private.csv',
      join(app.outside, 'private.csv'),
      'link/private.csv',
      '.git/config',
    ]) {
      const requests = [
        page.ask('test.open', { path }),
        page.ask('calibration.open', { path }),
        page.ask('describe', { path }),
        page.ask('analyze', { paths: [path] }),
        page.ask('analyze', { paths: ['a.csv'], reading: { calibrations: [path] } }),
        page.ask('compare', { specimen: path, reference: path }),
        page.ask('report', { path }),
        page.ask('fit', { paths: [path] }),
        page.ask('card.open', { path }),
        page.ask('card.predict', { path }),
        page.ask('card.profile', { path, frequencyHz: 50, bPeakT: 1 }),
        page.ask('card.export', { path, format: 'femm' }),
      ];
      await Promise.all(requests.map((reply) => expect(reply).rejects.toThrow(OUTSIDE)));
      expect((await http(`/files/${encodeURIComponent(path)}${url().search}`)).status).toBe(400);
    }
    expect((await page.ask('files')).data.map(({ path }) => path)).not.toContain(
      'link/private.csv',
    );
  });

  test('no path inside a test reads past it', async () => {
    const draft = ringTest({ waveform: { shape: 'file', path: '../private.csv' } });
    draft.rig.calibration = ['link/private.csv'];
    draft.rig.instrument.options = { material: { card: '../private.csv' } };
    const { errors } = await app.page.ask('test.check', { test: draft });
    expect(
      errors.filter(({ message }) => OUTSIDE.test(message)).map(({ path }) => path.at(-1)),
    ).toEqual(['card', 'calibration', 'path']);
    await expect(app.page.ask('calibration.procedures', { test: draft })).rejects.toThrow(OUTSIDE);

    put(join(app.root, 'split.yaml'), stringify({ ...ringTest(), rig: '../private.yaml' }));
    await expect(app.page.ask('test.open', { path: 'split.yaml' })).rejects.toThrow(OUTSIDE);
  });

  test('nothing is written past it, or over a file that is no test', async () => {
    const save = (path: string) =>
      app.page.ask('test.save', { path, test: ringTest(), replace: true });
    symlinkSync(join(app.outside, 'new.yaml'), join(app.root, 'dangling.yaml'));
    for (const path of ['../new.yaml', 'link/new.yaml', 'dangling.yaml'])
      await expect(save(path)).rejects.toThrow(OUTSIDE);
    put(join(app.root, 'card.json'), '{"format":"fluxbench-card"}');
    await expect(save('card.json')).rejects.toThrow(/is kept/);
    for (const name of ['..%2Fnew.yaml', 'uploads%2F..%2F..%2Fnew.yaml', 'runs/new.yaml'])
      expect((await upload(name, 'x')).status).toBe(400);
    expect(existsSync(join(app.outside, 'new.yaml'))).toBe(false);
  });

  test('any name becomes one plain name inside it', () => {
    const text = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.constantFrom('..', '../a', 'CON', 'a:b', '.git', 'node_modules', 'a. '),
    );
    fc.assert(
      fc.property(text, (name) => {
        const { workspace } = app.server;
        expect(workspace.nameOf(workspace.locate(`runs/${plainName(name)}`))).toMatch(
          /^runs\/[^./\\][^/\\]*$/,
        );
      }),
    );
  });
});

describe('driver modules', () => {
  const UNTRUSTED = /only from the workspace's drivers/;
  const mark = () => join(app.outside, 'loaded');
  const naming = (driver: string, options = {}) => {
    const draft = ringTest();
    draft.rig.instrument = { driver, options };
    return draft;
  };

  test('one in drivers/ or named at start-up is loaded', async () => {
    put(
      join(app.root, 'drivers/own.mjs'),
      `${marking(join(app.outside, 'own'))} export default () => {};`,
    );
    for (const driver of ['drivers/own.mjs', join(app.outside, 'allowed.mjs')])
      expect((await app.page.ask('test.check', { test: naming(driver) })).errors).toEqual([]);
    expect(readdirSync(app.outside)).toEqual(expect.arrayContaining(['own', 'allowed']));
  });

  test('a page cannot put one there', async () => {
    for (const name of [
      'drivers/x.mjs',
      'uploads/x.mjs',
      'uploads/x.JS',
      'uploads/x.node',
      'uploads/..%2Fdrivers%2Fx.txt',
    ])
      expect((await upload(name, marking(mark()))).status).toBe(400);
    expect(JSON.parse((await upload('uploads/x.js.', '')).text).path).toBe('uploads/x.js.dat');
    for (const path of ['drivers/x.yaml', 'Drivers/package.json', 'x.mjs', 'package.json'])
      await expect(app.page.ask('test.save', { path, test: ringTest() })).rejects.toThrow(
        /writes nothing|no name for a test/,
      );
    expect(readdirSync(join(app.root, 'drivers'))).toEqual(['own.mjs']);
  });

  test('none elsewhere is loaded, by any route', async () => {
    const { page } = app;
    await upload('uploads/module.txt', marking(mark()));
    put(join(app.root, 'Downloads/module.cjs'), marking(mark()));
    symlinkSync(join(app.root, 'Downloads/module.cjs'), join(app.root, 'drivers/link.cjs'));
    const drafts = [
      ...[
        'uploads/module.txt',
        'Downloads/module.cjs',
        'drivers/../Downloads/module.cjs',
        'drivers/link.cjs',
      ].map((path) => naming(path)),
      naming('ni-daqmx', { device: 'Dev1', library: 'uploads/module.txt' }),
    ];
    for (const draft of drafts) {
      expect((await page.ask('test.check', { test: draft })).errors[0].message).toMatch(UNTRUSTED);
      await expect(page.ask('test.save', { path: 'saved.yaml', test: draft })).rejects.toThrow(
        UNTRUSTED,
      );
      await expect(page.ask('calibration.procedures', { test: draft })).rejects.toThrow(UNTRUSTED);
    }

    await upload('uploads/rig.yaml', stringify(naming('../Downloads/module.cjs').rig));
    await upload('uploads/test.yaml', stringify({ ...ringTest(), rig: 'rig.yaml' }));
    const { test: opened } = await page.ask('test.open', { path: 'uploads/test.yaml' });
    await expect(page.ask('run.start', { test: opened })).rejects.toThrow(UNTRUSTED);
    const apart = { ...ringTest(), rig: 'uploads/rig.yaml' };
    await expect(
      page.ask('calibration.start', { test: apart, procedure: 'channels' }),
    ).rejects.toThrow(/in place/);

    const geometry = { pathLengthM: 1, areaM2: 1, convention: '' };
    const header = {
      format: 'fluxbench-run',
      formatVersion: 1,
      software: '',
      createdAt: '',
      instrument: { driver: '' },
      test: opened,
      geometry,
    };
    put(join(app.root, 'runs/foreign/run.json'), JSON.stringify(header));
    await expect(page.ask('run.resume', { path: 'runs/foreign' })).rejects.toThrow(UNTRUSTED);
    expect(existsSync(mark())).toBe(false);
  });
});
