import { once } from 'node:events';
import { createServer, type Server, STATUS_CODES } from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocketServer } from 'ws';
import { errorCodeOf } from '../protocols/files.js';
import { InputError, messageOf } from '../src/errors.js';
import type { BenchOwner } from './bench/owner.js';
import { Guards, LOOPBACK, urlOf } from './guards.js';
import { BUILT_PAGE } from './http/page.js';
import { respond } from './http/routes.js';
import { Hub } from './hub.js';
import { MAX_MESSAGE_BYTES, type ServerEvent } from './messages.js';
import { Workspace } from './workspace/workspace.js';

const MAX_CLIENTS = 64;

export interface ServerOptions {
  /** Made if it is missing. */
  workspace: string;
  /** A free one unless given. */
  port?: number;
  /** Driver modules outside the workspace's `drivers/` that tests may name. */
  allowedDrivers?: readonly string[];
  /** In place of the page that was built with the server. */
  pageFolder?: string;
  /** Hears what every client hears. */
  onEvent?: (event: ServerEvent) => void;
}

export interface AppServer {
  /** With the token. */
  address: string;
  workspace: Workspace;
  bench: Pick<BenchOwner, 'isBusy' | 'status' | 'stop' | 'pause'>;
  /** Resolves once the outputs are at zero, the run is stored and every child process has gone. */
  close(reason?: string): Promise<void>;
}

export async function startServer(options: ServerOptions): Promise<AppServer> {
  const { allowedDrivers = [], pageFolder = BUILT_PAGE } = options;
  const workspace = new Workspace({ root: options.workspace, allowedDrivers });
  const guards = new Guards();
  const hub = new Hub(workspace, options.onEvent);
  const site = { guards, workspace, pageFolder, onUpload: () => hub.broadcast({ type: 'files' }) };
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });
  const http = createServer((request, response) => void respond(site, request, response));

  http.on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy());
    const denial = guards.checkSource(request) ?? guards.checkToken(urlOf(request));
    const status = denial?.status ?? (sockets.clients.size >= MAX_CLIENTS ? 503 : undefined);
    if (status === undefined)
      return sockets.handleUpgrade(request, socket, head, (client) => hub.welcome(client));
    socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`, () =>
      socket.destroy(),
    );
  });
  await listen(http, options.port ?? 0);

  let closing: Promise<void> | undefined;
  const close = async (reason: string): Promise<void> => {
    await hub.close(reason);
    sockets.close();
    for (const client of sockets.clients) client.close(1001, 'The app has ended.');
    // A client that does not answer is not waited for.
    const patience = setTimeout(() => sockets.clients.forEach((client) => client.terminate()), 300);
    const closed = new Promise((resolve) => http.close(resolve));
    http.closeAllConnections();
    await closed;
    clearTimeout(patience);
  };
  const { port } = http.address() as AddressInfo;
  return {
    address: `http://${LOOPBACK}:${port}/?token=${guards.token}`,
    workspace,
    bench: hub.bench,
    close: (reason = 'Stopped because the app was closed.') => (closing ??= close(reason)),
  };
}

async function listen(http: Server, port: number): Promise<void> {
  try {
    await once(http.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const cause = errorCodeOf(error) === 'EADDRINUSE' ? 'it is in use' : messageOf(error);
    throw new InputError(
      `The app cannot listen on port ${port}: ${cause}. Choose another, or leave out --port.`,
    );
  }
}
