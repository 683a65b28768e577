import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';

/** Builds the app's page to where server/http/page.ts serves it from. */
export default defineConfig({
  root: fileURLToPath(new URL('electron/renderer', import.meta.url)),
  logLevel: 'warn',
  oxc: { jsx: { runtime: 'automatic', importSource: 'preact' } },
  build: { outDir: '../../dist/page', emptyOutDir: true, modulePreload: false },
});
