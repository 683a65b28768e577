import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import type { Failure } from '../messages.js';

/** The address holds the token, so it is never stored or passed on. */
const ALWAYS: OutgoingHttpHeaders = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy': "default-src 'none'; frame-ancestors 'none'; sandbox",
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};

export function sendJson(response: ServerResponse, status: number, body: object): void {
  response
    .writeHead(status, { ...ALWAYS, 'Content-Type': 'application/json; charset=utf-8' })
    .end(JSON.stringify(body));
}

export function sendFailure(
  response: ServerResponse,
  status: number,
  message: string,
  kind: Failure['kind'] = 'input',
): void {
  if (response.headersSent) response.destroy();
  else sendJson(response, status, { error: { kind, message } satisfies Failure });
}

/** False, with nothing sent, where `path` is no file. */
export async function sendFile(
  response: ServerResponse,
  path: string,
  headers: OutgoingHttpHeaders,
): Promise<boolean> {
  const found = await stat(path).catch(() => undefined);
  if (!found?.isFile()) return false;
  // A journal may grow while it is sent, so no length is promised.
  await pipeline(createReadStream(path), response.writeHead(200, { ...ALWAYS, ...headers }));
  return true;
}
