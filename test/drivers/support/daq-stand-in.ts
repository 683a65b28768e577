/** The NI-DAQmx stand-in. It uses no test framework, so that the benchmark can run it too. */

import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { quantised } from '../../../drivers/simulated/converters.js';
import type { Load } from '../../../drivers/stand-ins/instruments/load.js';
import { Noise } from '../../../drivers/stand-ins/instruments/noise.js';
import { cubicAt } from '../../../src/signal/interpolation.js';

const HEADER_BYTES = 64;
const HISTORY = 4;
/** A load sees the staircase of the output, in this many steps a stair. */
const STEPS_PER_TICK = 4;
/** Without a load, the inputs see the outputs through an ideal smoothing filter with this delay. */
export const LOOP_DELAY_TICKS = 2;

let compiled: Buffer | undefined;

/** The test's side of nidaqmx.c: what is wired to the board, and how it misbehaves. */
export class DaqBoard {
  /** Each replaces a property of the board or, under a function's name, the status that it returns. */
  answers: Record<string, ((value: number) => number) | undefined> = {
    inputs: () => 8,
    routesClock: () => 1,
    hasOutputClock: () => 1,
    writable: (count) => count,
    readable: (count) => count,
  };
  pinsV: number[] = [];
  /** Everything that output 0 has generated, once a test sets this to []. */
  generatedV: number[] | undefined;
  readonly threads = new Set<number>();
  private readonly noise = new Noise();
  private history: Float64Array[] = [];

  /** Without a load, output 0 is wired to input 0, output 1 to input 1, and so on round. */
  constructor(
    readonly library: string,
    private readonly load?: Load,
  ) {}

  get options(): Record<string, unknown> {
    return { device: 'Dev1', library: this.library, bufferS: 0.02 };
  }

  serve(socket: Socket): void {
    let pending = Buffer.alloc(0);
    socket.on('error', () => undefined);
    socket.on('data', (bytes: Buffer) => {
      pending = Buffer.concat([pending, bytes]);
      if (pending.length < HEADER_BYTES) return;
      if (pending.length < HEADER_BYTES + 8 * pending.readInt32LE(56)) return;
      const name = pending.toString('latin1', 0, pending.indexOf(0));
      const values = new Float64Array(new Uint8Array(pending.subarray(HEADER_BYTES)).buffer);
      const reply = new Float64Array(pending.readInt32LE(60));
      pending = Buffer.alloc(0);
      if (name.startsWith('DAQmx')) this.threads.add(values[0]);
      if (name === 'tick') this.tick(values, reply);
      else if (name === 'pins') this.pinsV = [...values];
      else reply[0] = this.answers[name]?.(values[0]) ?? 0;
      socket.write(new Uint8Array(reply.buffer));
    });
  }

  private tick(values: Float64Array, reply: Float64Array): void {
    const [rateHz, outputs, inputs, gapS] = values;
    const scans = values.subarray(4 + inputs);
    const count = scans.length / outputs;
    if (count === 0) return;
    const steps = this.load ? STEPS_PER_TICK : 1;
    const drivesV = Array.from({ length: outputs }, (_, output) => {
      const driveV = new Float64Array(steps * count);
      for (let k = 0; k < count; k++) {
        const heldV = quantised(scans[k * outputs + output], 10, 16);
        for (let step = 0; step < steps; step++) driveV[steps * k + step] = heldV;
        if (output === 0) this.generatedV?.push(heldV);
      }
      return driveV;
    });
    this.pinsV = [...scans.subarray(-outputs)];
    this.load?.retime(steps * rateHz);
    const wired =
      this.load?.run(...drivesV) ?? ((input: number): Float64Array => drivesV[input % outputs]);
    for (let input = 0; input < inputs; input++) {
      const volts = new Float64Array(HISTORY + steps * count);
      volts.set(this.history[input] ?? []);
      volts.set(wired(input), HISTORY);
      this.history[input] = volts.slice(-HISTORY);
      const rangeV = values[4 + input];
      // A load's step gives the volts at its end.
      const first = HISTORY - (this.load ? 1 : LOOP_DELAY_TICKS) + steps * input * gapS * rateHz;
      for (let k = 0; k < count; k++) {
        const noisyV = cubicAt(volts, first + steps * k) + 30e-6 * rangeV * this.noise.next();
        reply[k * inputs + input] = quantised(noisyV, rangeV, 16);
      }
    }
  }
}

/** A fresh copy of the compiled library in `folder`, under NI's own file name, with the board behind it. */
export async function startDaqBoard(
  folder: string,
  load?: Load,
): Promise<{ board: DaqBoard; close: () => void }> {
  const library = join(folder, 'libnidaqmx.so.1');
  if (compiled === undefined) {
    const source = fileURLToPath(new URL('nidaqmx.c', import.meta.url));
    execFileSync('gcc', ['-shared', '-fPIC', '-o', library, source, '-lm', '-ldl']);
    compiled = readFileSync(library);
    rmSync(library);
  }
  writeFileSync(library, compiled);
  const board = new DaqBoard(library, load);
  const sockets: Socket[] = [];
  const server = createServer((socket) => {
    sockets.push(socket);
    board.serve(socket);
  });
  await once(server.listen(`${library}.sock`), 'listening');
  const close = (): void => {
    for (const socket of sockets) socket.destroy();
    server.close();
  };
  return { board, close };
}
