import type { MenuItemConstructorOptions } from 'electron';

const SCREENS = ['Set up', 'Measure', 'Calibrate', 'Results', 'Fit and export'];

/** What the page is told, as the `detail` of a `fluxbench` event on its window. */
export type PageAction =
  | { action: 'open'; kind: 'test' | 'data'; path: string }
  | { action: 'save' }
  | { action: 'screen'; index: number };

export interface MenuActions {
  open(kind: 'test' | 'data'): void;
  chooseWorkspace(): void;
  tellPage(action: PageAction): void;
  stop(): void;
}

export function menuTemplate(actions: MenuActions, isMac: boolean): MenuItemConstructorOptions[] {
  const separator = { type: 'separator' } as const;
  return [
    ...(isMac ? [{ role: 'appMenu' } as const] : []),
    {
      label: '&File',
      submenu: [
        { label: 'Open test…', accelerator: 'CmdOrCtrl+O', click: () => actions.open('test') },
        {
          label: 'Save test',
          accelerator: 'CmdOrCtrl+S',
          click: () => actions.tellPage({ action: 'save' }),
        },
        { label: 'Import data…', accelerator: 'CmdOrCtrl+I', click: () => actions.open('data') },
        separator,
        { label: 'Choose workspace…', click: () => actions.chooseWorkspace() },
        separator,
        { role: isMac ? 'close' : 'quit' },
      ],
    },
    { role: 'editMenu' },
    // It goes straight to the server, so it works when the page has hung.
    {
      label: '&Bench',
      submenu: [{ label: 'STOP', accelerator: 'CmdOrCtrl+.', click: () => actions.stop() }],
    },
    {
      label: '&View',
      submenu: [
        ...SCREENS.map((label, index) => ({
          label,
          accelerator: `CmdOrCtrl+${index + 1}`,
          click: () => actions.tellPage({ action: 'screen', index }),
        })),
        separator,
        ...(['reload', 'zoomIn', 'zoomOut', 'resetZoom', 'togglefullscreen'] as const).map(
          (role) => ({ role }),
        ),
      ],
    },
    { role: 'windowMenu' },
  ];
}
