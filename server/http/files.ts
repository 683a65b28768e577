import { createWriteStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { basename, extname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { fileError } from '../../protocols/files.js';
import { InputError } from '../../src/errors.js';
import { MAX_UPLOAD_BYTES } from '../messages.js';
import type { Workspace } from '../workspace/workspace.js';
import { sendFailure, sendFile, sendJson } from './respond.js';

const PROGRAM = /\.([cm]?[jt]sx?|node|wasm|dll|so|dylib|exe|com|bat|cmd|ps1|sh|lnk)$/i;
/** A report keeps its styles and pictures, runs no script, and counts as a foreign site. */
const REPORT_POLICY =
  "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'self'; sandbox allow-modals";

export async function download(
  workspace: Workspace,
  path: string,
  isInline: boolean,
  response: ServerResponse,
): Promise<void> {
  const real = workspace.locate(path);
  const name = encodeURIComponent(basename(real)).replace(
    /['()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16)}`,
  );
  const headers =
    isInline && /^reports\/[^/]+\.html$/.test(workspace.nameOf(real))
      ? { 'Content-Type': 'text/html; charset=utf-8', 'Content-Security-Policy': REPORT_POLICY }
      : {
          'Content-Type': 'application/octet-stream',
          'Content-Disposition': `attachment; filename*=UTF-8''${name}`,
        };
  if (!(await sendFile(response, real, headers)))
    sendFailure(response, 404, `The workspace has no file ${path}.`);
}

export async function upload(
  workspace: Workspace,
  path: string,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const name = /^uploads\/([^/]+)$/.exec(path)?.[1];
  const sizeBytes = Number(request.headers['content-length']);
  if (name === undefined) {
    sendFailure(response, 400, 'Send files to /files/uploads/NAME.');
    return;
  }
  if (Number.isNaN(sizeBytes)) {
    sendFailure(response, 411, 'Give the Content-Length.');
    return;
  }
  if (sizeBytes > MAX_UPLOAD_BYTES) {
    const limit = `${MAX_UPLOAD_BYTES / 1e9} GB`;
    sendFailure(response, 413, `${name} is past the limit of ${limit}. Split the file.`);
    return;
  }
  sendJson(response, 201, { path: await storeUpload(workspace, name, () => request) });
}

/** Under a free name in `uploads/`, which is returned. A broken transfer leaves nothing. */
export async function storeUpload(
  workspace: Workspace,
  name: string,
  open: () => NodeJS.ReadableStream,
): Promise<string> {
  if (PROGRAM.test(name))
    throw new InputError(`${name} is a program. The app takes only data, test files and cards.`);
  const extension = /^\.\w{1,10}$/.test(extname(name)) ? extname(name) : '';
  // A name with no extension gets one, so that tidying it cannot bring another to its end.
  const path = workspace.reserve('uploads', basename(name, extension), extension || '.dat');
  try {
    await pipeline(open(), createWriteStream(path));
  } catch (error) {
    await rm(path, { force: true });
    throw fileError('write', path, error);
  }
  return workspace.nameOf(path);
}
