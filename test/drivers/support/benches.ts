import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { Instrument, Timing } from '../../../drivers/instrument.js';
import { rigSchema } from '../../../drivers/rig.js';
import type { GeneratorName, OscilloscopeName } from '../../../drivers/scpi-bench/models.js';
import { GeneratorStandIn } from '../../../drivers/stand-ins/instruments/generators.js';
import { type Load, LOOP_BACK } from '../../../drivers/stand-ins/instruments/load.js';
import { OSCILLOSCOPE_STAND_INS } from '../../../drivers/stand-ins/instruments/oscilloscopes.js';
import { Player } from '../../../drivers/stand-ins/instruments/player.js';
import {
  type RedPitayaBoard,
  RedPitayaStandIn,
} from '../../../drivers/stand-ins/instruments/red-pitaya.js';
import { REHEARSAL } from '../../../drivers/stand-ins/rehearsal.js';
import { listen, LOOPBACK, type Peer, type StandIn } from '../../../drivers/stand-ins/serve.js';
import { tabulate } from '../../../src/signal/samples.js';
import { specimenSchema } from '../../../src/specimen/specimen.js';
import { scratchFolder } from '../../support/cli.js';

export const RING_BENCH = {
  rig: rigSchema.parse(REHEARSAL.rig),
  specimen: specimenSchema.parse(REHEARSAL.specimen),
};

/** A test file for the rehearsal's ring. */
export function ringTestFile(
  driver: string,
  options: object,
  changes: { rig?: object; protocol?: object } = {},
) {
  const path = join(scratchFolder(), 'test.json');
  const rig = { ...REHEARSAL.rig, instrument: { driver, options }, ...changes.rig };
  writeFileSync(
    path,
    JSON.stringify({ ...REHEARSAL, rig, protocol: { ...REHEARSAL.protocol, ...changes.protocol } }),
  );
  return path;
}

/** Serve a stand-in for as long as the test lasts. Gives the options that reach it. */
export async function serve(standIn: StandIn) {
  const server = await listen(standIn);
  onTestFinished(() => server.close());
  return { host: LOOPBACK, port: server.port };
}

export function closedAfterTest<T extends { close(): Promise<void> }>(device: T): T {
  onTestFinished(() => device.close().catch(() => undefined));
  return device;
}

/** What a faulty cable or firmware does to the traffic. A test sets and clears these as it goes. */
export class Faults {
  command: ((text: string) => string) | undefined;
  reply: ((text: string, peer: Peer) => string) | undefined;
  connections = 0;
  heard = '';
  /** The first connection that carries this text stalls from there on, until `release`. */
  holdsFrom: string | undefined;
  private readonly held: (() => void)[] = [];

  release() {
    for (const deliver of this.held.splice(0)) deliver();
  }

  on(standIn: StandIn): StandIn {
    return (peer) => {
      this.connections++;
      const reply = (message: Buffer | string) => {
        const text = message.toString('latin1');
        peer.reply(this.reply?.(text, peer) ?? text);
      };
      const receive = standIn({ ...peer, reply });
      let isStalled = false;
      return (bytes) => {
        const text = bytes.toString('latin1');
        const deliver = () => {
          this.heard += text;
          receive(Buffer.from(this.command?.(text) ?? text, 'latin1'));
        };
        if (this.holdsFrom !== undefined && text.includes(this.holdsFrom)) {
          [isStalled, this.holdsFrom] = [true, undefined];
        }
        if (isStalled) this.held.push(deliver);
        else deliver();
      };
    };
  }
}

export async function redPitaya(settings: RedPitayaBoard = {}, load: Load = LOOP_BACK) {
  const board = new RedPitayaStandIn(load, settings);
  const faults = new Faults();
  return { board, faults, options: await serve(faults.on(board.device.standIn)) };
}

export async function benchPair(
  generatorModel: GeneratorName,
  scopeModel: OscilloscopeName,
  { load = LOOP_BACK as Load, build = OSCILLOSCOPE_STAND_INS[scopeModel], timeoutS = 3 } = {},
) {
  const generator = new GeneratorStandIn(generatorModel, new Player(load));
  const scope = build(generator, { channels: [1, 2], trigger: 3 });
  const faults = { generator: new Faults(), scope: new Faults() };
  const options = {
    generator: {
      model: generatorModel,
      timeoutS,
      ...(await serve(faults.generator.on(generator.device.standIn))),
    },
    oscilloscope: { model: scopeModel, timeoutS, ...(await serve(faults.scope.on(scope.standIn))) },
  };
  return { generator, scope, faults, options };
}

export function sine({ samplesPerPeriod }: Timing, amplitudeV: number, order = 1) {
  return tabulate(
    samplesPerPeriod,
    (k) => amplitudeV * Math.sin((2 * Math.PI * order * k) / samplesPerPeriod),
  );
}

/** Configure, and play a sine on output 0. */
export async function playSine(instrument: Instrument, frequencyHz = 1000, amplitudeV = 0.5) {
  const timing = await instrument.configure({ frequencyHz, samplesPerPeriod: 256 });
  await instrument.play([sine(timing, amplitudeV)]);
  return timing;
}

/** The largest difference between a record and the period that should repeat in it. */
export function worstMissV(record: Float64Array, period: Float64Array, delaySamples = 0) {
  const expected = (k: number) => period.at((k - delaySamples) % period.length) ?? NaN;
  return record.reduce((worst, volts, k) => Math.max(worst, Math.abs(volts - expected(k))), 0);
}
