import type { OscilloscopeName } from '../../scpi-bench/models.js';
import type { ScopeWiring } from '../../scpi-bench/oscilloscopes/model.js';
import { withBlock } from '../../transports/scpi.js';
import { choiceOf, numberOf, Refusal, type ScpiDevice, textOf } from '../scpi-device.js';
import type { GeneratorStandIn } from './generators.js';
import { type Capture, PROBE, ScopeCore } from './oscilloscope.js';

type Build = (generator: GeneratorStandIn, wiring: ScopeWiring) => ScpiDevice;

const SOURCE = 'WAVeform:SOURce';
const CHANNEL_NAMES = ['CHAN1', 'CHAN2', 'CHAN3', 'CHAN4'];
const CHAN_SOURCES = { external: 'EXT', channel: 'CHAN' };

export const OSCILLOSCOPE_STAND_INS: Record<OscilloscopeName, Build> = {
  'rigol-ds1000z': (generator, wiring) => rigol(false, generator, wiring),
  'rigol-dho': (generator, wiring) => rigol(true, generator, wiring),
  'keysight-infiniivision': keysight,
  'siglent-sds': (generator, wiring) => siglent('SDS824X HD', generator, wiring),
};

function sourceOf(core: ScopeCore): Capture & ReturnType<Capture['channel']> {
  const capture = core.stoppedCapture();
  return { ...capture, ...capture.channel(Number(core.device.value(SOURCE).at(-1))) };
}

/** Little-endian, and in two's complement where a value is negative. */
function bytesOf(codes: Int16Array, isWord: boolean, unitsPerCode: number, zero: number): Buffer {
  const words = new Uint16Array(codes.length);
  for (let i = 0; i < words.length; i++) words[i] = Math.floor(codes[i] * unitsPerCode + zero);
  return Buffer.from((isWord ? words : new Uint8Array(words)).buffer);
}

function rigol(isDho: boolean, generator: GeneratorStandIn, wiring: ScopeWiring): ScpiDevice {
  const identity = `RIGOL TECHNOLOGIES,${isDho ? 'DHO804' : 'DS1054Z'},STAND-IN,00.04.05`;
  const converter = isDho
    ? { bits: 12, codesPerDivision: 468.75 }
    : { bits: 8, codesPerDivision: 25 };
  const core = new ScopeCore(
    { identity, ...converter, sourceNames: CHAN_SOURCES },
    generator,
    wiring,
  );
  const { device } = core;
  let depth: number | undefined;
  let isModeStale = false;
  device.keep({
    'CHANnel#:DISPlay': ['ON', 'OFF'],
    'CHANnel#:BWLimit': ['OFF', '20M'],
    'ACQuire:TYPE': ['PEAK', 'NORM'],
    'TIMebase:MAIN:SCALe': [1e-6, 5e-9, 50],
    'TIMebase:MAIN:OFFSet': [0, 0, 0],
    'TRIGger:MODE': ['EDGE'],
    'TRIGger:EDGE:SLOPe': ['POS'],
    [SOURCE]: CHANNEL_NAMES,
    'WAVeform:MODE': ['NORM', 'RAW'],
    'WAVeform:FORMat': ['BYTE', 'WORD'],
    'WAVeform:STARt': [1, 1, 24e6],
    'WAVeform:STOP': [1200, 1, 24e6],
  });
  const isWord = (): boolean => device.value('WAVeform:FORMat') === 'WORD';
  // A DS1000Z pads each byte to a word; a DHO spreads its twelve bits over the word.
  const unitsPerCode = (): number => (isDho ? (isWord() ? 16 : 1 / 16) : 1);
  const reference = (): number => (isDho && isWord() ? 32768 : 128);
  device.on({
    RUN: () => void (core.isRunning = true),
    SINGle: () => core.arm(device.number('TIMebase:MAIN:SCALe') * (isDho ? 10 : 12), depth ?? 1200),
    TFORce: () => core.force(),
    'TRIGger:STATus?': () => (core.poll() === 'stopped' ? 'STOP' : 'WAIT'),
    'ACQuire:MDEPth': (call) => {
      if (!core.isRunning) throw new Refusal(-221, 'Settings conflict');
      const on = [1, 2, 3, 4].filter((n) => device.value('CHANnel#:DISPlay', n) === 'ON').length;
      const least = isDho ? 1000 : 12000 / (on > 2 ? 4 : Math.max(1, on));
      depth = Number(
        choiceOf(
          call,
          [1, 10, 100].map((factor) => String(least * factor)),
        ),
      );
      isModeStale = isDho;
    },
    'ACQuire:MDEPth?': () => depth?.toExponential(4) ?? 'AUTO',
    'WAVeform:MODE': (call) => {
      device.store('WAVeform:MODE', choiceOf(call, ['NORM', 'RAW']));
      if (textOf(call) === 'NORM') isModeStale = false;
    },
    'WAVeform:PREamble?': () => {
      const { intervalS, startS, voltsPerCode, offsetV } = sourceOf(core);
      const mode = device.value('WAVeform:MODE') === 'RAW' ? 2 : 0;
      const step = voltsPerCode / unitsPerCode();
      // The count is the screen's, whatever the depth.
      return [
        Number(isWord()),
        mode,
        1200,
        1,
        intervalS,
        startS,
        0,
        step,
        offsetV / step,
        reference(),
      ].join(',');
    },
    'WAVeform:DATA?': () => {
      const [first, last] = [device.number('WAVeform:STARt'), device.number('WAVeform:STOP')];
      if (last - first >= (isWord() ? 125_000 : 250_000) || isModeStale) return '#9000000000';
      const { codes } = sourceOf(core);
      const all = device.value('WAVeform:MODE') === 'RAW' ? codes : codes.subarray(0, 1200);
      const [units, zero] = [unitsPerCode(), reference()];
      const bytes = bytesOf(all.subarray(first - 1, last), isWord(), units, zero);
      return `#9${String(bytes.length).padStart(9, '0')}${bytes.toString('latin1')}`;
    },
  });
  return device;
}

function keysight(generator: GeneratorStandIn, wiring: ScopeWiring): ScpiDevice {
  const identity = 'KEYSIGHT TECHNOLOGIES,DSOX1204G,STAND-IN,02.12';
  const core = new ScopeCore(
    { identity, bits: 8, codesPerDivision: 32, sourceNames: CHAN_SOURCES },
    generator,
    wiring,
  );
  const { device } = core;
  device.keep({
    'CHANnel#:DISPlay': ['0', '1'],
    'CHANnel#:BWLimit': ['0', '1'],
    'ACQuire:TYPE': ['PEAK', 'NORM', 'HRES'],
    'TIMebase:MODE': ['MAIN'],
    'TIMebase:REFerence': ['CENT'],
    'TIMebase:SCALe': [1e-4, 5e-9, 50],
    'TIMebase:POSition': [0, 0, 0],
    'TRIGger:MODE': ['EDGE'],
    'TRIGger:SWEep': ['AUTO', 'NORM'],
    'TRIGger:EDGE:SLOPe': ['POS'],
    [SOURCE]: CHANNEL_NAMES,
    'WAVeform:POINts:MODE': ['NORM', 'RAW'],
    'WAVeform:POINts': [1000, 100, 1e6],
    'WAVeform:FORMat': ['BYTE', 'WORD'],
    'WAVeform:BYTeorder': ['MSBFIRST', 'LSBFIRST'],
    'WAVeform:UNSigned': ['0', '1'],
  });
  device.on({
    // It never gives just the count that was asked for.
    SINGle: () => core.arm(10 * device.number('TIMebase:SCALe'), 31_250),
    'TRIGger:FORCe': () => core.force(),
    'OPERegister:CONDition?': () => (core.poll() === 'stopped' ? '+4096' : '+4104'),
    'WAVeform:PREamble?': () => {
      const { points, intervalS, startS, voltsPerCode, offsetV } = sourceOf(core);
      const format = Number(device.value('WAVeform:FORMat') === 'WORD');
      const type = ['NORM', 'PEAK', 'AVER', 'HRES'].indexOf(device.value('ACQuire:TYPE'));
      return [
        format,
        type,
        points,
        1,
        intervalS,
        startS,
        0,
        voltsPerCode / 256,
        -offsetV,
        32768,
      ].join(',');
    },
    'WAVeform:DATA?': () => {
      const zero = device.value('WAVeform:UNSigned') === '1' ? 32768 : 0;
      const codes = sourceOf(core).codes.map((code) => Math.max(code, -127));
      const bytes = bytesOf(codes, true, 256, zero);
      return withBlock(
        '',
        device.value('WAVeform:BYTeorder') === 'LSBFIRST' ? bytes : bytes.swap16(),
      );
    },
  });
  return device;
}

/** An SDS2000X Plus is taken to be in its 10-bit mode, with the firmware that counts words as bytes. */
export function siglent(
  model: string,
  generator: GeneratorStandIn,
  wiring: ScopeWiring,
): ScpiDevice {
  const bits = model.endsWith('HD') ? 12 : 10;
  const codesPerDivision = 30 * 2 ** (bits - 8);
  const identity = `Siglent Technologies,${model},STAND-IN,1.3.9R6`;
  const sourceNames = { external: 'EX', channel: 'C' };
  const core = new ScopeCore({ identity, bits, codesPerDivision, sourceNames }, generator, wiring);
  const { device } = core;
  const pagePoints = 8000;
  device.keep({
    'CHANnel#:SWITch': ['OFF', 'ON'],
    'CHANnel#:BWLimit': ['FULL', '20M'],
    'ACQuire:TYPE': ['NORM', 'PEAK'],
    'ACQuire:MDEPth': ['100k', '10k'],
    'TIMebase:SCALe': [1e-6, 1e-9, 1000],
    'TIMebase:DELay': [0, 0, 0],
    'TRIGger:TYPE': ['EDGE'],
    'TRIGger:EDGE:SLOPe': ['RIS'],
    [SOURCE]: ['C1', 'C2', 'C3', 'C4'],
    'WAVeform:WIDTh': ['BYTE', 'WORD'],
    'WAVeform:STARt': [0, 0, 1e8],
  });
  const isWord = (): boolean => device.value('WAVeform:WIDTh') === 'WORD';
  const unitsPerCode = (): number => 2 ** ((isWord() ? 16 : 8) - bits);
  device.on({
    'SYSTem:ERRor?': () => undefined,
    [PROBE]: (call) =>
      device.store(PROBE, numberOf({ ...call, args: call.args.slice(1) }, 1e-6, 1e6), call.channel),
    'TRIGger:MODE': (call) => {
      const mode = choiceOf(call, ['AUTO', 'SINGLE', 'FTRIG']);
      const points = 1000 * parseInt(device.value('ACQuire:MDEPth'));
      if (mode === 'AUTO') core.isRunning = true;
      else if (mode === 'FTRIG') core.force();
      else core.arm(10 * device.number('TIMebase:SCALe'), points);
    },
    'TRIGger:STATus?': () => (core.poll() === 'stopped' ? 'Stop' : 'Ready'),
    'ACQuire:POINts?': () => core.stoppedCapture().points.toExponential(2),
    'WAVeform:MAXPoint?': () => pagePoints,
    'WAVeform:PREamble?': () => {
      const { intervalS, voltsPerCode, offsetV } = sourceOf(core);
      const probe = device.number(PROBE, Number(device.value(SOURCE).at(-1)));
      const descriptor = Buffer.alloc(346);
      descriptor.write('WAVEDESC');
      descriptor.writeFloatLE((voltsPerCode * codesPerDivision) / probe, 156);
      descriptor.writeFloatLE(offsetV / probe, 160);
      descriptor.writeFloatLE(codesPerDivision * unitsPerCode(), 164);
      descriptor.writeInt16LE(bits, 172);
      descriptor.writeFloatLE(intervalS, 176);
      descriptor.writeFloatLE(probe, 328);
      return withBlock('DESC,', descriptor);
    },
    'WAVeform:DATA?': () => {
      const [first, units] = [device.number('WAVeform:STARt'), unitsPerCode()];
      const page = sourceOf(core).codes.subarray(first, first + pagePoints);
      const bytes = bytesOf(page, isWord(), units, 0);
      const length = bits === 10 ? page.length : bytes.length;
      return `DAT2,#9${String(length).padStart(9, '0')}${bytes.toString('latin1')}\n`;
    },
  });
  return device;
}
