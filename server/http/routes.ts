import type { IncomingMessage, ServerResponse } from 'node:http';
import { InputError } from '../../src/errors.js';
import { failureOf } from '../failure.js';
import { type Guards, urlOf } from '../guards.js';
import type { Workspace } from '../workspace/workspace.js';
import { download, upload } from './files.js';
import { servePage } from './page.js';
import { sendFailure } from './respond.js';

const FILES = '/files/';

interface Site {
  guards: Guards;
  workspace: Workspace;
  pageFolder: string;
  onUpload: () => void;
}

export async function respond(
  site: Site,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  try {
    await route(site, request, response);
  } catch (error) {
    const { kind, message } = failureOf(error);
    sendFailure(response, kind === 'internal' ? 500 : 400, site.workspace.shortened(message), kind);
  }
}

async function route(
  { guards, workspace, pageFolder, onUpload }: Site,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const url = urlOf(request);
  const isFile = url.pathname.startsWith(FILES);
  const denial = guards.checkSource(request) ?? (isFile ? guards.checkToken(url) : undefined);
  if (denial) {
    sendFailure(response, denial.status, denial.message);
    return;
  }
  const path = decoded(url.pathname);
  const isRead = request.method === 'GET' || request.method === 'HEAD';
  if (isRead && !isFile) return servePage(pageFolder, path, response);
  if (isRead)
    return download(workspace, path.slice(FILES.length), url.searchParams.has('inline'), response);
  if (!isFile || request.method !== 'PUT') {
    sendFailure(response, 405, 'Use GET, or PUT for an upload.');
    return;
  }
  await upload(workspace, path.slice(FILES.length), request, response);
  onUpload();
}

function decoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    throw new InputError(
      'The path is not well encoded. Pass its names through encodeURIComponent.',
    );
  }
}
