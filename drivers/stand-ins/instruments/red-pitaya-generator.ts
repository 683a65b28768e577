import { clamp, tabulate } from '../../../src/signal/samples.js';
import { numberIn } from '../../transports/link.js';
import { type Call, choiceOf, isOn, Refusal, type ScpiDevice, textOf } from '../scpi-device.js';
import type { Player } from './player.js';

const TABLE_SAMPLES = 16384;
const DAC_CODES = 8192;
const COARSE_STEP_HZ = 125e6 / 2 ** 30;
/** Where the comparator between OUT2 and the external trigger switches. */
const COMPARATOR_V = 0.5;
const SINE = tabulate(TABLE_SAMPLES, (index) => Math.sin((2 * Math.PI * index) / TABLE_SAMPLES));

export function checkedChannel({ channel }: Call, header: string): number {
  if (channel === 1 || channel === 2) return channel - 1;
  throw new Refusal(9500, `*${header.replace('#', String(channel))} Invalid channel number`);
}

export function outOfRange(header: string, what: string): Refusal {
  return new Refusal(9506, `*${header} Failed to set ${what}: Value out of range.`);
}

class Output {
  table: Float64Array = new Float64Array(TABLE_SAMPLES);
  shape = 'SINE';
  requestedHz = 1000;
  amplitudeV = 0.8;
  offsetV = 0;
  isOn = false;
  /** Which trigger started it; none until one has. */
  startedBy: symbol | undefined;
  latchedHz = 1000;

  get wave(): Float64Array {
    return this.shape === 'SINE' ? SINE : this.table;
  }
}

/** Adds the generator's commands. Returns a way to find the phase of the edge at the external trigger. */
export function addGenerator(
  device: ScpiDevice,
  player: Player,
  os: number,
): () => number | undefined {
  let outputs = [new Output(), new Output()];
  const change = (apply: () => void): void => {
    player.awaitCommand();
    apply();
    const [first] = outputs;
    player.table = first.wave;
    player.amplitudeV = first.amplitudeV;
    player.offsetV = first.offsetV;
    player.frequencyHz = first.latchedHz;
    player.isOn = first.isOn && first.startedBy !== undefined;
  };
  const switchTo = (call: Call, chosen: Output[]): void =>
    change(() => {
      for (const output of chosen) {
        output.isOn = isOn(call);
        if (!output.isOn) output.startedBy = undefined;
      }
    });
  const trigger = (chosen: Output[]): void =>
    change(() => {
      const startedBy = Symbol();
      for (const output of chosen) {
        output.startedBy = startedBy;
        output.latchedHz =
          os < 2.07
            ? COARSE_STEP_HZ * Math.max(1, Math.round(output.requestedHz / COARSE_STEP_HZ))
            : Math.fround(output.requestedHz);
      }
      if (chosen.includes(outputs[0])) player.restart();
    });

  const perOutput: Record<string, (output: Output, call: Call) => string | number | undefined> = {};
  const setting = (header: string, apply: (output: Output, call: Call) => unknown): void => {
    perOutput[header] = (output, call) => {
      change(() => apply(output, call));
      return undefined;
    };
  };
  const fitting = (header: string, what: string, value: number, other: number): number => {
    if (Math.abs(value) + Math.abs(other) <= 1) return value;
    throw outOfRange(header, what);
  };
  setting('SOUR#:FUNC', (output, call) => (output.shape = choiceOf(call, ['SINE', 'ARBITRARY'])));
  setting('SOUR#:VOLT', (output, call) => {
    const header = `SOUR${call.channel}:VOLT`;
    output.amplitudeV = fitting(header, 'amplitude', numberIn(textOf(call)), output.offsetV);
  });
  setting('SOUR#:VOLT:OFFS', (output, call) => {
    const header = `SOUR${call.channel}:VOLT:OFFS`;
    output.offsetV = fitting(header, 'offset', numberIn(textOf(call)), output.amplitudeV);
  });
  setting('SOUR#:FREQ:FIX', (output, call) => {
    const frequencyHz = numberIn(textOf(call));
    if (!(frequencyHz > 0 && frequencyHz <= 62.5e6))
      throw outOfRange('SOUR#:FREQ:FIX', 'frequency');
    output.requestedHz = frequencyHz;
  });
  setting('SOUR#:TRAC:DATA:DATA', (output, { args }) => {
    // The real server would write past the end of its array.
    if (args.length > TABLE_SAMPLES) throw new Refusal(-223, 'Too much data');
    const table = new Float64Array(args.length);
    let isInRange = args.length > 0;
    for (let i = 0; i < args.length; i++) {
      const value = Number(args[i]);
      isInRange &&= Math.abs(value) <= (os < 3 ? 1 : Infinity);
      table[i] = Math.round(DAC_CODES * clamp(value, -1, 1)) / DAC_CODES;
    }
    if (!isInRange) throw outOfRange('SOUR#:TRAC:DATA:DATA', 'arbitrary waveform data');
    output.table = table;
  });
  Object.assign(perOutput, {
    'SOUR#:FUNC?': ({ shape }) => shape,
    'SOUR#:VOLT?': ({ amplitudeV }) => amplitudeV,
    'SOUR#:FREQ:FIX?': ({ requestedHz }) => requestedHz,
    'SOUR#:TRAC:DATA:DATA?': ({ table }) => `{${Array.from(table, (v) => v.toFixed(6)).join(',')}}`,
    'OUTPUT#:STATE?': (output) => (output.isOn ? 'ON' : 'OFF'),
  } satisfies typeof perOutput);
  for (const [header, handle] of Object.entries(perOutput)) {
    device.on({ [header]: (call) => handle(outputs[checkedChannel(call, header)], call) });
  }
  device.on({
    'OUTPUT#:STATE': (call) => switchTo(call, [outputs[checkedChannel(call, 'OUTPUT#:STATE')]]),
    'SOUR#:TRig:INT': (call) => trigger([outputs[checkedChannel(call, 'SOUR#:TRig:INT')]]),
    'OUTPUT:STATE': (call) => switchTo(call, outputs),
    'SOUR:TRig:INT': () => trigger(outputs),
    'GEN:RST': () => change(() => (outputs = [new Output(), new Output()])),
  });

  return () => {
    const [first, second] = outputs;
    if (!second.isOn || second.startedBy === undefined) return undefined;
    const { wave, amplitudeV, offsetV } = second;
    const isHigh = (index: number): boolean =>
      offsetV + amplitudeV * wave[index % wave.length] > COMPARATOR_V;
    let edge = 0;
    while (edge < wave.length && !(isHigh(edge) && !isHigh(edge + wave.length - 1))) edge++;
    if (edge === wave.length) return undefined;
    const isInStep = first.startedBy === second.startedBy && first.latchedHz === second.latchedHz;
    return isInStep ? edge / wave.length : Math.random();
  };
}
