import type { Session, WebContents, WebPreferences } from 'electron';

/** The page gets no more than a browser would give it: there is no preload script, and no bridge. */
export const WEB_PREFERENCES: WebPreferences = {
  contextIsolation: true,
  sandbox: true,
  nodeIntegration: false,
  webviewTag: false,
  spellcheck: false,
};

/** Only the server's own documents are shown, and only its reports in a window of their own. */
export function lockContents(contents: WebContents, address: string): void {
  const pathOf = (url: string): string | undefined => {
    const target = URL.canParse(url) ? new URL(url) : undefined;
    const isOwn = target?.protocol === 'http:' && target.origin === new URL(address).origin;
    return isOwn ? target.pathname : undefined;
  };
  const stayInside = (event: { url: string; preventDefault(): void }): void => {
    if (pathOf(event.url) === undefined) event.preventDefault();
  };
  contents.on('will-frame-navigate', stayInside);
  contents.on('will-navigate', stayInside);
  contents.on('will-redirect', stayInside);
  contents.on('will-attach-webview', (event) => event.preventDefault());
  contents.setWindowOpenHandler(({ url }) =>
    pathOf(url)?.startsWith('/files/reports/')
      ? { action: 'allow', overrideBrowserWindowOptions: { webPreferences: WEB_PREFERENCES } }
      : { action: 'deny' },
  );
}

/** No camera, no devices, no notifications. */
export function lockSession(session: Session): void {
  session.setPermissionRequestHandler((_contents, _permission, decide) => decide(false));
  session.setPermissionCheckHandler(() => false);
}
