import type { BrowserWindow } from 'electron';
import type { AppServer, ServerOptions } from '../server/server.js';
import { messageOf } from '../src/errors.js';
import type { ElectronApi } from './api.js';
import { lockContents, lockSession, WEB_PREFERENCES } from './lockdown.js';
import { type MenuActions, menuTemplate, type PageAction } from './menu.js';
import { admitted, rememberWorkspace, workspaceOf } from './workspace-choice.js';

/** The desktop app: the server, and one window on its page. */
export async function runShell(
  electron: ElectronApi,
  startServer: (options: ServerOptions) => Promise<AppServer>,
): Promise<void> {
  const { app, dialog, powerSaveBlocker } = electron;
  if (!app.requestSingleInstanceLock()) {
    app.quit();
    return;
  }
  app.enableSandbox();
  await app.whenReady();

  let blocker: number | undefined;
  const keepAwake = (isNeeded: boolean): void => {
    if (isNeeded) blocker ??= powerSaveBlocker.start('prevent-app-suspension');
    else if (blocker !== undefined) {
      powerSaveBlocker.stop(blocker);
      blocker = undefined;
    }
  };
  try {
    const server = await startServer({
      workspace: await workspaceOf(app),
      onEvent: (event) => {
        if (event.type === 'bench') keepAwake(true);
        if (event.type === 'status') keepAwake(event.status.state !== 'ended');
      },
    });
    await new Shell(electron, server).show();
  } catch (error) {
    dialog.showErrorBox('fluxbench cannot start', messageOf(error));
    app.quit();
  }
}

class Shell implements MenuActions {
  private readonly window: BrowserWindow;
  private isQuitting = false;

  constructor(
    private readonly electron: ElectronApi,
    private readonly server: AppServer,
  ) {
    const { app, Menu } = electron;
    lockSession(electron.defaultSession());
    app.on('web-contents-created', (_event, contents) => lockContents(contents, server.address));
    app.on('before-quit', (event) => {
      event.preventDefault();
      this.attempt(() => this.quit());
    });
    Menu.setApplicationMenu(
      Menu.buildFromTemplate(menuTemplate(this, process.platform === 'darwin')),
    );

    const window = (this.window = electron.createWindow({
      title: 'fluxbench',
      width: 1366,
      height: 800,
      minWidth: 1000,
      minHeight: 640,
      webPreferences: WEB_PREFERENCES,
    }));
    app.on('second-instance', () => {
      if (window.isMinimized()) window.restore();
      window.focus();
    });
    // On every system: a bench must not run on with no STOP in view.
    window.on('close', (event) => {
      event.preventDefault();
      this.attempt(() => this.closeWindow());
    });
    // Windows ends a session with no other notice.
    window.on('session-end', () => this.attempt(() => this.quit()));
    window.webContents.on('render-process-gone', () => this.attempt(() => this.offerReload()));
  }

  show(): Promise<void> {
    return this.window.loadURL(this.server.address);
  }

  stop(): void {
    this.server.bench.stop('Stopped by the operator.');
  }

  tellPage(detail: PageAction): void {
    const script = `void window.dispatchEvent(new CustomEvent('fluxbench', ${JSON.stringify({ detail })}))`;
    this.attempt(() => this.window.webContents.executeJavaScript(script));
  }

  open(kind: 'test' | 'data'): void {
    const { workspace } = this.server;
    this.attempt(async () => {
      const { filePaths } = await this.electron.dialog.showOpenDialog(this.window, {
        defaultPath: workspace.root,
        properties: kind === 'test' ? ['openFile'] : ['openFile', 'multiSelections'],
        filters:
          kind === 'test' ? [{ name: 'Test files', extensions: ['yaml', 'yml', 'json'] }] : [],
      });
      for (const picked of filePaths)
        this.tellPage({ action: 'open', kind, path: await admitted(workspace, picked) });
    });
  }

  chooseWorkspace(): void {
    const { app, dialog } = this.electron;
    this.attempt(async () => {
      const { filePaths } = await dialog.showOpenDialog(this.window, {
        defaultPath: this.server.workspace.root,
        properties: ['openDirectory', 'createDirectory'],
      });
      if (filePaths.length === 0 || !(await this.mayInterrupt())) return;
      await rememberWorkspace(app, filePaths[0]);
      app.relaunch({ args: process.argv.slice(1).filter((arg) => !arg.startsWith('--workspace')) });
      await this.quit();
    });
  }

  private async offerReload(): Promise<void> {
    const { response } = await this.electron.dialog.showMessageBox(this.window, {
      type: 'error',
      message: 'The page has crashed.',
      detail: 'A run that is under way goes on.',
      buttons: ['Reload', 'Stop and quit'],
      cancelId: 0,
    });
    await (response === 0 ? this.show() : this.quit());
  }

  private async closeWindow(): Promise<void> {
    if (await this.mayInterrupt()) await this.quit();
  }

  private async mayInterrupt(): Promise<boolean> {
    if (this.isQuitting || !this.server.bench.isBusy) return true;
    const { response } = await this.electron.dialog.showMessageBox(this.window, {
      type: 'warning',
      message: 'The bench is in use.',
      detail:
        'Quitting sets the outputs to zero. The finished points are kept, and the run can be resumed.',
      buttons: ['Stop and quit', 'Keep measuring'],
      defaultId: 1,
      cancelId: 1,
    });
    return response === 0;
  }

  /** The outputs go to zero first. */
  private async quit(): Promise<void> {
    if (this.isQuitting) return;
    this.isQuitting = true;
    const { bench } = this.server;
    const wasBusy = bench.isBusy;
    await this.server.close();
    const ending = bench.status?.ending;
    if (wasBusy && ending?.outputsAtZero === false)
      this.electron.dialog.showErrorBox('Switch the amplifier off', ending.reason ?? '');
    this.electron.app.exit();
  }

  private attempt(work: () => Promise<unknown>): void {
    work().catch((error: unknown) =>
      this.electron.dialog.showErrorBox('fluxbench', messageOf(error)),
    );
  }
}
