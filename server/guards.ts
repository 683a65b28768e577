import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

export const LOOPBACK = '127.0.0.1';

interface Denial {
  status: number;
  message: string;
}

/** Who may speak to the server: its own page, and scripts on this computer that hold the token. */
export class Guards {
  readonly token = randomBytes(24).toString('hex');

  /** Against other sites in the same browser, and against a name that was rebound to loopback. */
  checkSource({ headers: { host = '', origin }, socket }: IncomingMessage): Denial | undefined {
    const port = socket.localPort === 80 ? '' : `:${socket.localPort}`;
    const own = host.toLowerCase();
    if (own !== `${LOOPBACK}${port}` && own !== `localhost${port}`)
      return { status: 403, message: 'Use the address that fluxbench app printed.' };
    // Every browser names its origin where it matters. A script names none.
    if (origin !== undefined && origin !== `http://${own}`)
      return { status: 403, message: "Only the app's own page may use this server." };
    return undefined;
  }

  checkToken(url: URL): Denial | undefined {
    if (timingSafeEqual(digestOf(url.searchParams.get('token') ?? ''), digestOf(this.token)))
      return undefined;
    return {
      status: 401,
      message: 'The token is missing or wrong. Use the whole address that fluxbench app printed.',
    };
  }
}

/** A request's target. One that is no plain path counts as a path that does not exist. */
export function urlOf({ url = '' }: IncomingMessage): URL {
  return new URL(`http://${LOOPBACK}${url.startsWith('/') ? url : '/*'}`);
}

function digestOf(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}
