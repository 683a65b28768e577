import type {
  App,
  BrowserWindow,
  BrowserWindowConstructorOptions,
  Dialog,
  Menu,
  PowerSaveBlocker,
  Session,
} from 'electron';

/** All of Electron that the shell uses. It is handed in, so that the shell can be tested without it. */
export interface ElectronApi {
  app: Pick<
    App,
    | 'requestSingleInstanceLock'
    | 'enableSandbox'
    | 'whenReady'
    | 'getPath'
    | 'on'
    | 'quit'
    | 'exit'
    | 'relaunch'
    | 'commandLine'
  >;
  dialog: Pick<Dialog, 'showOpenDialog' | 'showMessageBox' | 'showErrorBox'>;
  Menu: Pick<typeof Menu, 'buildFromTemplate' | 'setApplicationMenu'>;
  powerSaveBlocker: Pick<PowerSaveBlocker, 'start' | 'stop'>;
  createWindow(options: BrowserWindowConstructorOptions): BrowserWindow;
  defaultSession(): Session;
}
