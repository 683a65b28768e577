import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, type TestContext, vi } from 'vitest';
import { attach, type StandIn } from '../../../drivers/stand-ins/serve.js';
import { serialTransport } from '../../../drivers/transports/serial.js';
import { scratchFolder } from '../../support/cli.js';
import { need, needProgram, projectPath } from '../../support/needs.js';

const PYTHON = '/usr/bin/python3';
let hasPymodbus: boolean | undefined;

/** Two serial ports joined as by a null-modem cable. */
async function serialCable(context: TestContext) {
  needProgram(context, 'socat');
  const folder = scratchFolder();
  const ends = [join(folder, 'computer'), join(folder, 'device')];
  const socat = spawn(
    'socat',
    ends.map((end) => `pty,raw,echo=0,link=${end}`),
  );
  onTestFinished(() => void socat.kill());
  await vi.waitUntil(() => ends.every(existsSync), { timeout: 10_000, interval: 5 });
  const unplug = async () => {
    socat.kill();
    await once(socat, 'exit');
  };
  return { serialPort: ends[0], deviceEnd: ends[1], unplug };
}

/** A stand-in at the far end of a serial cable. */
export async function serveSerial(context: TestContext, standIn: StandIn) {
  const { serialPort, deviceEnd, unplug } = await serialCable(context);
  const connection = await serialTransport(deviceEnd, 115200, 1).connect('the stand-in');
  onTestFinished(() => connection.close());
  attach(standIn, connection.stream);
  return { serialPort, unplug };
}

/** pymodbus holding `registers`. Gives the options that reach it, and a way to see what it holds. */
export async function modbusPeer(
  context: TestContext,
  framing: 'tcp' | 'rtu',
  registers: Record<number, number>,
) {
  hasPymodbus ??= spawnSync(PYTHON, ['-c', 'import pymodbus.server']).status === 0;
  need(
    context,
    hasPymodbus,
    'pymodbus is not installed (Debian packages python3-pymodbus and python3-serial-asyncio)',
  );
  const cable = framing === 'rtu' ? await serialCable(context) : undefined;
  const script = projectPath('test/drivers/support/modbus_peer.py');
  const peer = spawn(PYTHON, [script, JSON.stringify(registers), cable?.deviceEnd ?? '']);
  onTestFinished(() => void peer.kill());
  const nextLine = async () => JSON.parse(String((await once(peer.stdout, 'data'))[0]));
  const port = await nextLine();
  return {
    connection: cable ? { serialPort: cable.serialPort } : { host: '127.0.0.1', port },
    /** Applies `changes`, and returns every register. */
    async registers(changes: Record<number, number> = {}): Promise<Record<number, number>> {
      peer.stdin.write(`${JSON.stringify(changes)}\n`);
      return nextLine();
    },
  };
}
