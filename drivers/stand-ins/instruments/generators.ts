import { extent, tabulate } from '../../../src/signal/samples.js';
import type { GeneratorName } from '../../scpi-bench/models.js';
import {
  type Call,
  choiceOf,
  isOn,
  numberOf,
  Refusal,
  ScpiDevice,
  textOf,
} from '../scpi-device.js';
import type { Player } from './player.js';

const SOURCE_OHM = 50;
const HIGH_IMPEDANCE = 9.9e37;
const SINE = tabulate(1024, (index) => Math.sin((2 * Math.PI * index) / 1024));

/** A generator as it powers up: a 1 kHz sine, scaled for a 50 Ω load, with its output off. */
export class GeneratorStandIn {
  readonly device: ScpiDevice;
  hasSync = false;
  /** Table changes that reached a live output, which no manual promises to be free of glitches. */
  liveSwaps = 0;
  private vpp = 0.1;
  private offsetV = 0;
  private loadOhm = SOURCE_OHM;

  constructor(
    model: GeneratorName,
    readonly player: Player,
  ) {
    const { identity, smallestVpp, addCommands } = MODELS[model];
    player.table = SINE;
    this.device = new ScpiDevice(identity);
    this.device.keep({ 'SOURce#:VOLTage:UNIT': ['VRMS', 'VPP'] });
    this.device.on({
      'OUTPut#': (call) => this.change(() => (player.isOn = isOn(call))),
      'OUTPut#?': () => (player.isOn ? 1 : 0),
      'OUTPut#:LOAD': (call) =>
        this.change(
          () => (this.loadOhm = textOf(call) === 'INF' ? HIGH_IMPEDANCE : numberOf(call, 1, 1e4)),
        ),
      'OUTPut#:LOAD?': () => this.loadOhm.toExponential(6),
      'OUTPut#:SYNC': (call) => void (this.hasSync = isOn(call)),
      'SOURce#:VOLTage': (call) => this.change(() => (this.vpp = numberOf(call, smallestVpp, 20))),
      'SOURce#:VOLTage?': () => this.vpp.toExponential(6),
      'SOURce#:VOLTage:OFFSet': (call) =>
        this.change(() => (this.offsetV = numberOf(call, -10, 10))),
    });
    addCommands(this);
  }

  change(apply: () => unknown): void {
    const { player } = this;
    player.awaitCommand();
    apply();
    const gain = 1 + SOURCE_OHM / this.loadOhm;
    const vpp = this.vpp * (this.device.value('SOURce#:VOLTage:UNIT') === 'VPP' ? 1 : Math.sqrt(8));
    player.amplitudeV = (gain * vpp) / 2;
    player.offsetV = gain * this.offsetV;
  }

  /** The waveform starts again, wherever in its period it was. */
  select(table: Float64Array): void {
    const { min, max } = extent(this.player.table);
    if (this.player.isOn && max > min) this.liveSwaps++;
    this.change(() => {
      this.player.table = table;
      this.player.restart();
    });
  }
}

const MODELS: Record<
  GeneratorName,
  { identity: string; smallestVpp: number; addCommands: (generator: GeneratorStandIn) => void }
> = {
  'keysight-33500b': {
    identity: 'Agilent Technologies,33522B,STAND-IN,4.00',
    smallestVpp: 0.01,
    addCommands: addKeysight,
  },
  'rigol-dg1000z': {
    identity: 'Rigol Technologies,DG1022Z,STAND-IN,03.01.12',
    smallestVpp: 0.002,
    addCommands: addRigol,
  },
};

function addKeysight(generator: GeneratorStandIn): void {
  const { device, player } = generator;
  const memory = new Map<string, Float64Array>();
  let chosen = SINE;
  let isArbitrary = false;
  const select = (): void => {
    if (isArbitrary && player.table !== chosen) generator.select(chosen);
  };
  device.keep({
    'FORMat:BORDer': ['NORM', 'SWAP'],
    'OUTPut:SYNC:SOURce': ['CH1', 'CH2'],
    'SOURce#:FUNCtion:ARBitrary:FILTer': ['STEP', 'NORM', 'OFF'],
  });
  device.on({
    'SOURce#:DATA:VOLatile:CLEar': () => {
      if (player.isOn) throw new Refusal(-221, 'Settings conflict; waveform in use');
      memory.clear();
    },
    'SOURce#:DATA:ARBitrary:DAC': (call) => {
      const name = textOf(call);
      if (name.length > 12) throw new Refusal(-224, 'Illegal parameter value');
      if (memory.has(name)) throw new Refusal(786, 'Specified arb waveform already exists');
      const bytes = blockOf(call, 8, 1e6);
      if (device.value('FORMat:BORDer') === 'NORM') bytes.swap16();
      memory.set(
        name,
        tabulate(bytes.length / 2, (index) => bytes.readInt16LE(2 * index) / 32767),
      );
    },
    'SOURce#:FUNCtion:ARBitrary': (call) => {
      const table = memory.get(textOf(call));
      if (!table) throw new Refusal(785, 'Specified arb waveform does not exist');
      chosen = table;
      select();
    },
    'SOURce#:FUNCtion': (call) => {
      isArbitrary = choiceOf(call, ['ARB']) === 'ARB';
      select();
    },
    'SOURce#:FUNCtion:ARBitrary:SRATe': (call) =>
      generator.change(() => (player.frequencyHz = numberOf(call, 1e-6, 250e6) / chosen.length)),
  });
}

function addRigol(generator: GeneratorStandIn): void {
  const { device, player } = generator;
  device.keep({ 'SOURce#:FUNCtion:ARBitrary:MODE': ['FREQ', 'SRATE'] });
  device.on({
    'SOURce#:TRACe:DATA:DAC16': (call) => {
      choiceOf(call, ['VOLATILE,END']);
      const bytes = blockOf(call, 8, 16384);
      const codes = tabulate(bytes.length / 2, (index) => bytes.readUInt16LE(2 * index));
      if (codes.some((code) => code > 16383)) throw new Refusal(-222, 'Data out of range');
      if (codes.length > 8192) device.store('SOURce#:FUNCtion:ARBitrary:MODE', 'SRATE');
      generator.select(codes.map((code) => (2 * code) / 16383 - 1));
    },
    'SOURce#:FREQuency': (call) => {
      if (device.value('SOURce#:FUNCtion:ARBitrary:MODE') !== 'FREQ') {
        throw new Refusal(-221, 'Settings conflict');
      }
      generator.change(() => (player.frequencyHz = numberOf(call, 1e-6, 10e6)));
    },
  });
}

function blockOf({ block }: Call, fewestPoints: number, mostPoints: number): Buffer {
  if (!block || block.length % 2 === 1) throw new Refusal(-161, 'Invalid block data');
  if (block.length < 2 * fewestPoints) throw new Refusal(-222, 'Data out of range');
  if (block.length > 2 * mostPoints) throw new Refusal(-223, 'Too much data');
  return block;
}
