import { EventEmitter } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import type { MenuItemConstructorOptions } from 'electron';
import { expect, onTestFinished, test, vi } from 'vitest';
import { parse } from 'yaml';
import { runShell } from '../../electron/shell.js';
import { type AppServer, startServer } from '../../server/server.js';
import { Page, put, watchedTest } from '../server/support/app.js';
import { scratchFolder } from '../support/cli.js';

const eventually = (check: () => unknown) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

/** Whether the listeners of an event held it back. */
function isPrevented(emitter: EventEmitter, name: string, url?: string): boolean {
  const preventDefault = vi.fn();
  emitter.emit(name, { url, preventDefault });
  return preventDefault.mock.calls.length > 0;
}

/** The shell on a real server, with a stand-in for Electron. */
async function launch({ isFirst = true, home = scratchFolder() } = {}) {
  const app = Object.assign(new EventEmitter(), {
    requestSingleInstanceLock: () => isFirst,
    enableSandbox: vi.fn(),
    whenReady: async () => undefined,
    getPath: (name: string) => join(home, name),
    commandLine: { getSwitchValue: () => '' },
    quit: vi.fn(),
    exit: vi.fn(),
    relaunch: vi.fn(),
  });
  const told: unknown[] = [];
  const webContents = Object.assign(new EventEmitter(), {
    setWindowOpenHandler: vi.fn(),
    executeJavaScript: async (script: string) =>
      runInNewContext(script, {
        CustomEvent,
        window: { dispatchEvent: (event: CustomEvent) => told.push(event.detail) },
      }),
  });
  const window = Object.assign(new EventEmitter(), {
    webContents,
    loadURL: vi.fn(async () => undefined),
    isMinimized: () => true,
    restore: vi.fn(),
    focus: vi.fn(),
  });
  const session = { setPermissionRequestHandler: vi.fn(), setPermissionCheckHandler: vi.fn() };
  const awake = new Set<number>();
  let menu: MenuItemConstructorOptions[] = [];
  const electron = {
    app,
    dialog: { showOpenDialog: vi.fn(), showMessageBox: vi.fn(), showErrorBox: vi.fn() },
    Menu: {
      buildFromTemplate: (template: typeof menu) => template,
      setApplicationMenu: (built: typeof menu) => (menu = built),
    },
    powerSaveBlocker: {
      start: () => awake.add(awake.size).size - 1,
      stop: (id: number) => awake.delete(id),
    },
    createWindow: vi.fn<(options: object) => typeof window>(() => {
      app.emit('web-contents-created', {}, webContents);
      return window;
    }),
    defaultSession: () => session,
  };
  let server!: AppServer;
  await runShell(electron as never, async (options) => {
    server = await startServer(options);
    onTestFinished(() => server.close());
    return server;
  });
  const click = (label: string) => {
    const item = menu
      .flatMap(({ submenu = [] }) => submenu as typeof menu)
      .find((each) => each.label === label);
    (item!.click as () => void)();
  };
  return { ...electron, window, webContents, session, awake, told, server, click, home };
}

test('the window shows the page in a sandbox, with no Node and no permissions', async () => {
  const { app, createWindow, window, server, session, home } = await launch();
  expect(app.enableSandbox).toHaveBeenCalled();
  const [{ webPreferences }] = createWindow.mock.calls[0] as [{ webPreferences: object }];
  expect(webPreferences).toMatchObject({
    contextIsolation: true,
    sandbox: true,
    nodeIntegration: false,
    webviewTag: false,
  });
  expect(webPreferences).not.toHaveProperty('preload');
  expect(window.loadURL).toHaveBeenCalledWith(server.address);
  expect(existsSync(join(home, 'documents/fluxbench'))).toBe(true);
  const decide = vi.fn();
  session.setPermissionRequestHandler.mock.calls[0][0](undefined, 'media', decide);
  expect(decide).toHaveBeenCalledWith(false);
});

test('navigation stays on the server, and only a report opens a window', async () => {
  const { webContents, server } = await launch();
  const { origin } = new URL(server.address);
  const actionFor = (url: string) =>
    webContents.setWindowOpenHandler.mock.calls[0][0]({ url }).action;
  for (const url of [
    'https://site.example/',
    'file:///a.html',
    'http://127.0.0.1:1/',
    `${origin}@site.example/files/reports/a`,
    `blob:${origin}/a`,
    '',
  ]) {
    for (const name of ['will-navigate', 'will-frame-navigate', 'will-redirect'])
      expect(isPrevented(webContents, name, url)).toBe(true);
    expect(actionFor(url)).toBe('deny');
  }
  expect(isPrevented(webContents, 'will-navigate', server.address)).toBe(false);
  expect([server.address, `${origin}/files/reports/a.html`].map(actionFor)).toEqual([
    'deny',
    'allow',
  ]);
});

test('a second instance starts nothing, and raises the first', async () => {
  const second = await launch({ isFirst: false });
  expect(second.app.quit).toHaveBeenCalled();
  expect(second.server).toBeUndefined();
  const { app, window } = await launch();
  app.emit('second-instance');
  expect(window.restore).toHaveBeenCalled();
  expect(window.focus).toHaveBeenCalled();
});

test('a run keeps the system awake, and quitting sets the outputs to zero first', async () => {
  const { app, window, dialog, awake, server, click } = await launch();
  const page = await Page.open(server.address);
  const startStuckRun = async () => {
    const { test: draft, lines } = watchedTest(server.workspace.root, { atPlay: 5, fault: 'wait' });
    await page.ask('run.start', { test: draft });
    await eventually(() => expect(lines().at(-1)).toBe('stuck'));
    expect(awake.size).toBe(1);
    return lines;
  };
  await startStuckRun();
  click('STOP');
  expect((await page.ended()).outcome).toBe('stopped');
  expect(awake.size).toBe(0);

  const lines = await startStuckRun();
  dialog.showMessageBox.mockResolvedValue({ response: 1 });
  expect(isPrevented(window, 'close')).toBe(true);
  await page.ask('run.continue');
  expect(dialog.showMessageBox).toHaveBeenCalledOnce();
  expect(page.status?.state).toBe('running');

  app.exit.mockImplementation(() => lines().at(-1));
  expect(isPrevented(app, 'before-quit')).toBe(true);
  await eventually(() => expect(app.exit).toHaveReturnedWith('stop'));
});

test('a picked file is named to the page as text, and copied in if it lies outside', async () => {
  const { dialog, click, told, server, home } = await launch();
  const filePaths = [
    put(join(server.workspace.root, "a'); b.csv"), '1'),
    put(join(home, 'far.csv'), '2'),
  ];
  dialog.showOpenDialog.mockResolvedValue({ filePaths });
  click('Import data…');
  await eventually(() =>
    expect(told).toEqual(
      ["a'); b.csv", 'uploads/far.csv'].map((path) => ({ action: 'open', kind: 'data', path })),
    ),
  );
  expect(readFileSync(join(server.workspace.root, 'uploads/far.csv'), 'utf8')).toBe('2');
});

test('a chosen workspace holds from the next launch, and one that cannot be made is explained', async () => {
  const { dialog, click, app, home } = await launch();
  dialog.showOpenDialog.mockResolvedValue({ filePaths: [join(home, 'lab')] });
  click('Choose workspace…');
  await eventually(() => expect(app.exit).toHaveBeenCalled());
  expect(app.relaunch).toHaveBeenCalled();
  expect((await launch({ home })).server.workspace.root).toMatch(/lab$/);

  const blocked = scratchFolder();
  put(join(blocked, 'documents'), '');
  const failed = await launch({ home: blocked });
  expect(failed.dialog.showErrorBox).toHaveBeenCalledWith(
    'fluxbench cannot start',
    expect.stringContaining('Cannot write'),
  );
  expect(failed.app.quit).toHaveBeenCalled();
});

test('the packaging starts the shell, and unpacks folders that exist', () => {
  const { extraMetadata, asarUnpack } = parse(readFileSync('electron-builder.yml', 'utf8'));
  const folders = asarUnpack
    .filter((pattern: string) => pattern.endsWith('/**'))
    .map((pattern: string) => pattern.slice(0, -3));
  const paths = [extraMetadata.main.replace(/^dist\/(.*)\.js$/, '$1.ts'), ...folders];
  expect(paths.filter((path) => !existsSync(path))).toEqual([]);
});
