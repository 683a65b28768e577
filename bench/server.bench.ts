import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { WebSocket } from 'ws';
import { parse } from 'yaml';
import { testTemplate } from '../protocols/test-file/template.js';
import type { Draft, ServerMessage } from '../server/messages.js';
import { Random } from '../src/signal/random.js';
import { median } from '../src/signal/samples.js';
import type { Figure } from './figure.js';
import { scratchFolder } from './folders.js';

const TRIALS = 10;
const BUILT = new URL('../dist/', import.meta.url);

/** The simulated bench, noting the time of each stop on the clock that all processes share. */
const DRIVER = `
import { appendFileSync } from 'node:fs';
import openSimulated from ${JSON.stringify(new URL('drivers/simulated/index.js', BUILT).href)};
export default async function open({ log, ...options }, bench) {
  const instrument = await openSimulated(options, bench);
  const stop = instrument.stop.bind(instrument);
  instrument.stop = () => {
    appendFileSync(log, process.hrtime.bigint() + '\\n');
    return stop();
  };
  return instrument;
}`;

const CASES = [
  { name: 'a ring in real time', fixture: 'ring', realTime: true, isLoaded: false },
  {
    name: 'the same beside two fits and a stalled client',
    fixture: 'ring',
    realTime: true,
    isLoaded: true,
  },
  { name: 'a ring at full speed', fixture: 'ring', realTime: false, isLoaded: false },
  { name: 'two axes in real time', fixture: 'rotational', realTime: true, isLoaded: false },
] as const;

/** From a client's `stop` message to the driver's `stop`, through the built command, at a random moment of a point. */
export async function measure(): Promise<Figure[]> {
  const workspace = scratchFolder();
  mkdirSync(join(workspace, 'drivers'));
  writeFileSync(join(workspace, 'drivers/timed.mjs'), DRIVER);
  writeFileSync(join(workspace, 'losses.csv'), largeLossTable());
  const args = [
    fileURLToPath(new URL('cli/main.js', BUILT)),
    'app',
    '--no-open',
    '--workspace',
    workspace,
  ];
  const app = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'ignore'] });
  try {
    const [address] = (await once(createInterface(app.stdout), 'line')) as [string];
    const figures: Figure[] = [];
    for (const setting of CASES) {
      const delaysMs = await stopDelaysMs(address.replace('http', 'ws'), workspace, setting);
      figures.push(
        {
          name: `STOP to the driver, ${setting.name}: median`,
          value: median(delaysMs),
          unit: 'ms',
        },
        {
          name: `  worst of ${TRIALS}`,
          value: Math.max(...delaysMs),
          unit: 'ms',
          target: { atMost: 100 },
        },
      );
    }
    return figures;
  } finally {
    app.kill();
    await once(app, 'exit');
  }
}

async function stopDelaysMs(
  address: string,
  workspace: string,
  { fixture, realTime, isLoaded }: (typeof CASES)[number],
): Promise<number[]> {
  const [socket, stalled] = [new WebSocket(address), new WebSocket(address)];
  await Promise.all([once(socket, 'open'), once(stalled, 'open')]);
  const heard = new EventEmitter();
  const fits = new Set<number>();
  let lastId = 0;
  const send = (type: string, fields: object = {}): number => {
    socket.send(JSON.stringify({ id: ++lastId, type, ...fields }));
    return lastId;
  };
  const fit = (): unknown => fits.add(send('fit', { paths: ['losses.csv'] }));
  socket.on('message', (data: Buffer) => {
    const message = JSON.parse(data.toString()) as ServerMessage;
    if (message.type === 'reply' && fits.delete(message.id)) fit();
    if (message.type === 'error' && message.error.kind !== 'cancelled')
      heard.emit('error', new Error(message.error.message));
    if (message.type === 'status' && message.status.pointIndex !== undefined)
      heard.emit('measuring');
    if (message.type === 'status' && message.status.ending)
      heard.emit('ended', message.status.ending.outcome);
  });
  if (isLoaded) {
    stalled.pause();
    [1, 2].forEach(fit);
  }

  const log = join(workspace, 'stops.log');
  const template = parse(testTemplate(fixture)) as {
    rig: { instrument: { options: Draft } };
    protocol: Draft;
  };
  const instrument = {
    driver: 'drivers/timed.mjs',
    options: { ...template.rig.instrument.options, realTime, log },
  };
  // At one frequency the engine has no cause of its own to call stop.
  const bPeakT = Array.from({ length: 200 }, (_, i) => 0.5 + i / 250);
  const test = {
    ...template,
    rig: { ...template.rig, instrument },
    protocol: {
      frequenciesHz: [50],
      bPeakT,
      axisRatios: fixture === 'rotational' ? [1] : undefined,
      demagnetisation: { enabled: false },
    },
  };
  const random = new Random(1);
  const delaysMs: number[] = [];
  while (delaysMs.length < TRIALS) {
    send('run.start', { test });
    await once(heard, 'measuring');
    await setTimeout(200 + 500 * random.uniform());
    const sentNs = process.hrtime.bigint();
    send('stop');
    const [outcome] = (await once(heard, 'ended')) as [string];
    const stoppedNs = readFileSync(log, 'utf8')
      .trim()
      .split('\n')
      .map(BigInt)
      .find((ns) => ns > sentNs);
    if (outcome !== 'stopped' || stoppedNs === undefined)
      throw new Error(`the run was ${outcome}, and not stopped`);
    delaysMs.push(Number(stoppedNs - sentNs) / 1e6);
  }
  for (const request of fits) send('cancel', { request });
  stalled.terminate();
  socket.close();
  await once(socket, 'close');
  return delaysMs;
}

function largeLossTable(): string {
  const rows = Array.from({ length: 5000 }, (_, i) => {
    const [frequencyHz, bPeakT] = [20 * (1 + (i % 100)), 0.1 + 0.03 * Math.floor(i / 100)];
    const rate = frequencyHz * bPeakT;
    return `${frequencyHz},${bPeakT},${0.015 * rate * bPeakT + 5e-5 * rate ** 2 + 4e-4 * rate ** 1.5}`;
  });
  return ['f (Hz),B (T),loss (W/kg)', ...rows].join('\n');
}
