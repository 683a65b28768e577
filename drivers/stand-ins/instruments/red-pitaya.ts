import { Random } from '../../../src/signal/random.js';
import { clamp } from '../../../src/signal/samples.js';
import { withBlock } from '../../transports/scpi.js';
import {
  type Call,
  choiceOf,
  isOn,
  numberOf,
  Refusal,
  ScpiDevice,
  textOf,
} from '../scpi-device.js';
import type { Load } from './load.js';
import { Noise } from './noise.js';
import { Player } from './player.js';
import { addGenerator, checkedChannel, outOfRange } from './red-pitaya-generator.js';

const CLOCK_HZ = 125e6;
const RING_SAMPLES = 16384;
const ADC_CODES = 8192;
const NOISE_CODES = 1;
const TRIGGERS = ['DISABLED', 'NOW', 'EXT_PE', 'AWG_PE', 'CH1_PE', 'CH2_PE'];
const RESET = { 'ACQ:DEC': 1, 'ACQ:TRig:DLY': 0, 'ACQ:AVG': 'ON', 'ACQ:DATA:Units': 'VOLTS' };

export interface RedPitayaBoard {
  /** The OS release whose behaviour it has. */
  os?: number;
  /** The replies to SYST:VERS? and SYST:BRD:Name?, and the end of the reply to *IDN?. */
  version?: string;
  name?: string;
  /** By which IN2 lags IN1. */
  skewS?: number;
  jumpers?: readonly string[];
}

/** The SCPI server of a STEMlab 125-14, with OUT2 wired through a comparator to its external trigger. */
export class RedPitayaStandIn {
  readonly device: ScpiDevice;
  readonly player: Player;
  /** The converters' codes. The newest is at index 0, so a full record starts at index 1. */
  readonly rings = [new Float64Array(RING_SAMPLES), new Float64Array(RING_SAMPLES)];
  private readonly random = new Random(1);
  private readonly noise = new Noise();
  private readonly triggerPhase: () => number | undefined;
  private isArmed = false;
  private source = 'DISABLED';
  private state: 'idle' | 'waiting' | 'filling' | 'full' = 'idle';

  constructor(
    load: Load,
    private readonly board: RedPitayaBoard = {},
  ) {
    const { os = 2.07, version = os.toFixed(2), name = 'STEMlab 125-14 v1.1' } = board;
    const device = new ScpiDevice(
      `REDPITAYA,INSTR,2025-01-01,${version.replace(/ \((.*)\)/, '-$1')}`,
      {
        command: '\r\n',
        reply: '\r\n',
      },
    );
    this.device = device;
    this.player = new Player(load);
    this.triggerPhase = addGenerator(device, this.player, os);
    device.keep({
      'ACQ:DEC': [1, 1, 65536],
      'ACQ:TRig:DLY': [0, -8192, RING_SAMPLES],
      'ACQ:TRig:LEV': [0, -20, 20],
      'ACQ:AVG': ['ON', 'OFF'],
      'ACQ:DATA:Units': ['VOLTS', 'RAW'],
      'ACQ:SOUR#:GAIN': ['LV', 'HV'],
    });
    if (os >= 2.07) {
      device.keep({ 'ACQ:DATA:BYTE:ORDER': ['BEND', 'LEND'] });
      device.on({ 'RP:RET_ON_ERROR': (call) => void (device.answersFailures = isOn(call)) });
    } else {
      device.endsBlocks = false;
    }
    device.on({
      'SYSTem:BRD:Name?': () => name,
      'SYSTem:BRD:ID?': () => 2,
      'SYSTem:VERSion?': () => version,
    });
    this.addAcquisition(device);
  }

  private addAcquisition(device: ScpiDevice): void {
    const decimate = (call: Call, isAllowed: (d: number) => boolean, refusal: Refusal): void => {
      const decimation = Number(textOf(call));
      if (!(Number.isInteger(decimation) && decimation <= 65536 && isAllowed(decimation)))
        throw refusal;
      device.store('ACQ:DEC', decimation);
    };
    const isPowerOfTwo = (decimation: number): boolean => Number.isInteger(Math.log2(decimation));
    device.on({
      'ACQ:RST': ({ session }) => {
        for (const [header, value] of Object.entries(RESET)) device.store(header, value);
        session.clear();
        this.disarm();
      },
      'ACQ:DEC': (call) =>
        decimate(
          call,
          isPowerOfTwo,
          new Refusal(8891, '*ACQ:DEC Parameter decimation is invalid.'),
        ),
      'ACQ:DEC:Factor': (call) =>
        decimate(
          call,
          (d) => d >= 16 || isPowerOfTwo(d),
          outOfRange('ACQ:DEC:Factor', 'decimation factor'),
        ),
      'ACQ:DEC:Factor?': () => device.value('ACQ:DEC'),
      'ACQ:SRATe?': () => `${(CLOCK_HZ / device.number('ACQ:DEC')).toFixed(0).padStart(9)} Hz`,
      'ACQ:BUF:SIZE?': () => RING_SAMPLES,
      'ACQ:TPOS?': () => 0,
      'ACQ:DATA:FORMAT': (call) =>
        void call.session.set('format', choiceOf(call, ['ASCII', 'BIN'])),
      'ACQ:DATA:FORMAT?': ({ session }) => session.get('format') ?? 'ASCII',
      'ACQ:START': () => {
        this.disarm();
        this.isArmed = true;
      },
      'ACQ:STOP': () => this.disarm(),
      'ACQ:TRig': (call) => {
        this.source = choiceOf(call, TRIGGERS);
        if (this.isArmed && this.source !== 'DISABLED') this.state = 'waiting';
      },
      'ACQ:TRig:STAT?': () => {
        if (this.state === 'waiting' && this.isTriggered()) this.state = 'filling';
        return this.state === 'waiting' ? 'WAIT' : 'TD';
      },
      // The record is complete only some time after the trigger, so a hasty reader gets the last one.
      'ACQ:TRig:FILL?': () => {
        if (this.state === 'filling' && this.random.uniform() < 0.7) this.fill();
        return this.state === 'full' ? 1 : 0;
      },
      'ACQ:SOUR#:DATA?': (call) => this.data(call, 'ACQ:SOUR#:DATA?', 1, RING_SAMPLES),
      'ACQ:SOUR#:DATA:STArt:N?': (call) => {
        const [first, count] = [0, 1].map((at) =>
          numberOf({ ...call, args: call.args.slice(at, at + 1) }, 0, RING_SAMPLES),
        );
        return this.data(call, 'ACQ:SOUR#:DATA:STArt:N?', Math.floor(first), Math.floor(count));
      },
    });
  }

  private disarm(): void {
    this.isArmed = false;
    this.state = 'idle';
  }

  /** AWG_PE fires only when the generator starts, so against a running one it waits for ever. */
  private isTriggered(): boolean {
    return this.source === 'NOW' || (this.source === 'EXT_PE' && this.triggerPhase() !== undefined);
  }

  private fill(): void {
    const { device, noise, random } = this;
    const intervalS = device.number('ACQ:DEC') / CLOCK_HZ;
    const before = RING_SAMPLES / 2 - device.number('ACQ:TRig:DLY');
    const phase = this.source === 'NOW' ? undefined : this.triggerPhase();
    const trace = this.player.record(
      Math.max(0, before) * intervalS,
      (RING_SAMPLES - before) * intervalS,
      phase,
    );
    // The trigger falls anywhere within a sample.
    const first = random.uniform(-0.5, 0.5) - before;
    this.rings.forEach((ring, input) => {
      const codesPerVolt = ADC_CODES / (this.board.jumpers?.[input] === 'HV' ? 20 : 1);
      const lagS = input * (this.board.skewS ?? 0);
      const volts = trace(input, first * intervalS - lagS, intervalS, RING_SAMPLES);
      for (let i = 0; i < RING_SAMPLES; i++) {
        const code = codesPerVolt * volts[i] + NOISE_CODES * noise.next();
        ring[(i + 1) % RING_SAMPLES] = clamp(Math.floor(code + 0.5), -ADC_CODES, ADC_CODES - 1);
      }
    });
    this.state = 'full';
  }

  private data(call: Call, header: string, first: number, count: number): string | Buffer {
    const { device } = this;
    const ring = this.rings[checkedChannel(call, header)];
    const isRaw = device.value('ACQ:DATA:Units') === 'RAW';
    const rangeV = device.value('ACQ:SOUR#:GAIN', call.channel) === 'HV' ? 20 : 1;
    const unit = isRaw ? 1 : rangeV / ADC_CODES;
    const values = new Float64Array(count);
    for (let i = 0; i < count; i++) values[i] = ring[(first + i) % RING_SAMPLES] * unit;
    if (call.session.get('format') !== 'BIN') {
      return `{${Array.from(values, (value) => value.toFixed(isRaw ? 0 : 6)).join(',')}}`;
    }
    const bytes = Buffer.from((isRaw ? new Int16Array(values) : new Float32Array(values)).buffer);
    if (device.value('ACQ:DATA:BYTE:ORDER') === 'LEND') return withBlock('', bytes);
    return withBlock('', isRaw ? bytes.swap16() : bytes.swap32());
  }
}
