import type { WebSocket } from 'ws';
import { SOFTWARE } from '../protocols/version.js';
import { InputError } from '../src/errors.js';
import { BenchOwner } from './bench/owner.js';
import { Client } from './client.js';
import { failureOf, Refusal } from './failure.js';
import { JobPool } from './jobs/pool.js';
import { PROTOCOL_VERSION, type RequestType, type ServerEvent } from './messages.js';
import { type CheckedRequest, checkRequest, envelopeOf } from './parse.js';
import type { Workspace } from './workspace/workspace.js';

const MAX_REQUESTS_PER_CLIENT = 64;
const WRITING_REQUESTS: readonly RequestType[] = ['test.save', 'fit', 'report'];

/** Passes requests to the bench or to a job, and events to every client. It computes nothing, so it is always free for STOP. */
export class Hub {
  readonly bench: BenchOwner;
  private readonly jobs: JobPool;
  private readonly clients = new Set<Client>();
  private isClosing = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly onEvent?: (event: ServerEvent) => void,
  ) {
    this.bench = new BenchOwner(workspace, (event) => this.broadcast(event));
    this.jobs = new JobPool(workspace);
  }

  welcome(socket: WebSocket): void {
    const client = new Client(socket);
    this.clients.add(client);
    // After an error, such as a message that is too long, the socket closes itself.
    socket.on('error', () => undefined);
    socket.on('message', (data: Buffer) => void this.receive(client, data.toString()));
    // Its jobs go on: a card that was being fitted is there after a reload.
    socket.on('close', () => this.clients.delete(client));
    client.send({
      type: 'hello',
      protocolVersion: PROTOCOL_VERSION,
      software: SOFTWARE,
      workspace: this.workspace.root,
      bench: this.bench.snapshot,
    });
  }

  broadcast(event: ServerEvent): void {
    const text = JSON.stringify(event);
    for (const client of this.clients) {
      if (event.type === 'bench') client.dropLive();
      if (event.type === 'live') client.sendLive(text);
      else client.send(text);
    }
    this.onEvent?.(event);
  }

  async close(reason: string): Promise<void> {
    this.isClosing = true;
    await Promise.all([this.bench.close(reason), this.jobs.close()]);
  }

  private async receive(client: Client, text: string): Promise<void> {
    let id: number | null = null;
    try {
      const envelope = envelopeOf(text);
      id = envelope.id;
      const request = checkRequest(envelope);
      const result = await this.perform(client, id, request);
      client.send(`{"type":"reply","id":${id},"result":${result}}`);
      if (WRITING_REQUESTS.includes(request.type)) this.broadcast({ type: 'files' });
    } catch (error) {
      const { kind, message } = failureOf(error);
      client.send({
        type: 'error',
        id,
        error: { kind, message: this.workspace.shortened(message) },
      });
    }
  }

  /** Resolves with the result as JSON text. */
  private async perform(client: Client, id: number, request: CheckedRequest): Promise<string> {
    const { bench } = this;
    if (this.isClosing && request.type !== 'stop') throw new Refusal('busy', 'The app is closing.');
    switch (request.type) {
      case 'stop':
        bench.stop('Stopped by the operator.');
        break;
      case 'run.pause':
        bench.pause();
        break;
      case 'run.continue':
        bench.continue();
        break;
      case 'run.repeat':
        await bench.repeat(request.params.index);
        break;
      case 'answer':
        bench.answer(request.params);
        break;
      case 'cancel':
        client.requests.get(request.params.request)?.abort();
        break;
      case 'run.start':
      case 'run.resume':
      case 'calibration.start':
        return JSON.stringify({ path: await bench.begin(request) });
      default: {
        if (client.requests.has(id))
          throw new InputError(`Request ${id} is still under way. Give each request its own id.`);
        if (client.requests.size >= MAX_REQUESTS_PER_CLIENT)
          throw new Refusal('busy', 'Too many requests are under way. Wait for their replies.');
        const abort = new AbortController();
        client.requests.set(id, abort);
        return this.jobs
          .perform(request, abort.signal, (progress) =>
            client.send({ type: 'progress', id, ...progress }),
          )
          .finally(() => client.requests.delete(id));
      }
    }
    return '{}';
  }
}
