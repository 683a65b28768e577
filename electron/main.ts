import { app, BrowserWindow, dialog, Menu, powerSaveBlocker, session } from 'electron';
import { startServer } from '../server/server.js';
import { runShell } from './shell.js';

// Not awaited: Electron becomes ready only once this module has finished loading.
void runShell(
  {
    app,
    dialog,
    Menu,
    powerSaveBlocker,
    createWindow: (options) => new BrowserWindow(options),
    defaultSession: () => session.defaultSession,
  },
  startServer,
);
