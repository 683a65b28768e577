import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { WebSocket } from 'ws';
import { parse } from 'yaml';
import { testTemplate } from '../../../protocols/test-file/template.js';
import {
  benchAfter,
  type BenchSnapshot,
  type Params,
  type Replies,
  type RequestType,
  type ServerMessage,
} from '../../../server/messages.js';
import { type AppServer, type ServerOptions, startServer } from '../../../server/server.js';

/** A client as a page is one: it keeps the snapshot up to date. */
export class Page {
  readonly messages: ServerMessage[] = [];
  bench: BenchSnapshot | undefined;
  lastId = 0;

  private constructor(readonly socket: WebSocket) {
    socket.setMaxListeners(0);
    socket.on('message', (data) => {
      const message = JSON.parse(String(data));
      this.messages.push(message);
      this.bench = benchAfter(this.bench, message);
    });
  }

  static async open(address: string): Promise<Page> {
    const page = new Page(new WebSocket(address.replace('http', 'ws')));
    await page.until(() => page.messages[0]);
    return page;
  }

  get status() {
    return this.bench?.status;
  }

  async until<T>(look: () => T): Promise<NonNullable<T>> {
    for (;;) {
      const found = look();
      if (found) return found;
      await new Promise((resolve) => this.socket.once('message', resolve));
    }
  }

  async ask<Type extends RequestType>(
    type: Type,
    params = {} as Params<Type>,
  ): Promise<Replies[Type]> {
    const id = ++this.lastId;
    this.socket.send(JSON.stringify({ id, type, ...params }));
    const reply = await this.until(() =>
      this.messages.find(
        (message) => (message.type === 'reply' || message.type === 'error') && message.id === id,
      ),
    );
    if (reply.type === 'error') throw Object.assign(new Error(reply.error.message), reply.error);
    return (reply as { result: Replies[Type] }).result;
  }

  ended() {
    return this.until(() => this.status?.ending);
  }

  async close() {
    this.socket.close();
    await once(this.socket, 'close');
  }
}

export function put(path: string, content: string | Uint8Array): string {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

/** One server for a file's tests, with its workspace inside a folder that stands for the rest of the computer. */
export function useApp(prepare?: (outside: string) => Partial<ServerOptions>) {
  const app = {} as { server: AppServer; page: Page; root: string; outside: string };
  beforeAll(async () => {
    app.outside = realpathSync(mkdtempSync(join(tmpdir(), 'fluxbench-')));
    app.root = join(app.outside, 'workspace');
    app.server = await startServer({ workspace: app.root, ...prepare?.(app.outside) });
    app.page = await Page.open(app.server.address);
  });
  afterAll(async () => {
    await app.server.close();
    rmSync(app.outside, { recursive: true, force: true });
  });
  return app;
}

export function ringTest(protocol: object = {}) {
  return {
    ...parse(testTemplate('ring')),
    protocol: { frequenciesHz: [50], bPeakT: [0.5, 1], ...protocol },
  };
}

let logs = 0;

/** A ring test on a laboratory's own driver, which logs what its output does. */
export function watchedTest(root: string, options: object = {}, protocol: object = {}) {
  const driver = new URL('./logging-driver.ts', import.meta.url).href;
  put(join(root, 'drivers/lab.mjs'), `export { default } from ${JSON.stringify(driver)};`);
  const log = join(root, `output-${++logs}.log`);
  const test = ringTest(protocol);
  test.rig.instrument = { driver: 'drivers/lab.mjs', options: { log, ...options } };
  const lines = () => (existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n') : []);
  return { test, lines, pid: () => Number(lines()[0].split(' ')[1]) };
}
