import type { ServerResponse } from 'node:http';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isPlain } from '../workspace/file-names.js';
import { sendFailure, sendFile } from './respond.js';

export const BUILT_PAGE = fileURLToPath(
  new URL(import.meta.url.endsWith('.ts') ? '../../dist/page' : '../../page', import.meta.url),
);

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self' data: blob:",
  "font-src 'self'",
  "connect-src 'self'",
  "frame-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
].join('; ');

const MEDIA_TYPES: Record<string, string | undefined> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.ico': 'image/x-icon',
  '.woff2': 'font/woff2',
};

/** The page's own files. They hold no secret, and need no token. */
export async function servePage(
  folder: string,
  path: string,
  response: ServerResponse,
): Promise<void> {
  const name = path === '/' ? 'index.html' : path.slice(1);
  const type = MEDIA_TYPES[extname(name)];
  const headers = { 'Content-Type': type, 'Content-Security-Policy': POLICY };
  const isOwn = type !== undefined && name.split('/').every(isPlain);
  if (isOwn && (await sendFile(response, join(folder, name), headers))) return;
  if (path === '/') sendFailure(response, 503, 'The page is not built. Run npm run build.');
  else sendFailure(response, 404, 'There is no such page.');
}
