import type { Scpi } from '../../transports/scpi.js';
import {
  BadRecordError,
  channelsInUse,
  type OscilloscopeModel,
  readPages,
  type ScopeRecord,
  type ScopeWiring,
  voltsOf,
  wordsOf,
} from './model.js';

const RAW_MODE = 2;
const FORMATS = {
  BYTE: { code: 0, pointBytes: 1, pagePoints: 250_000, codesPerStep: 1 },
  // A DHO spreads its twelve bits over the word.
  WORD: { code: 1, pointBytes: 2, pagePoints: 125_000, codesPerStep: 16 },
};

const rigolCapture = {
  usualPort: 5555,
  arm: (scpi: Scpi) => scpi.set(':SING'),
  forceTrigger: (scpi: Scpi) => scpi.set(':TFOR'),
  isStopped: async (scpi: Scpi) =>
    (await scpi.choice(':TRIG:STAT?', ['TD', 'WAIT', 'RUN', 'AUTO', 'STOP'])) === 'STOP',
};

export const rigolDs1000z: OscilloscopeModel = {
  ...rigolCapture,
  name: 'Rigol DS1000Z',
  identity: /^Rigol.* (DS|MSO)1\d{3}Z/i,
  horizontalDivisions: 12,
  async setUp(scpi, wiring, secondsPerDivision) {
    // The depths on offer depend on how many channels are on.
    const used = channelsInUse(wiring);
    const hasFourChannels = /4Z/.test((await scpi.identify()).model);
    const unused = (hasFourChannels ? [1, 2, 3, 4] : [1, 2]).filter((n) => !used.includes(n));
    await scpi.set(...unused.map((channel) => `:CHAN${channel}:DISP OFF`));
    await setUp(scpi, wiring, secondsPerDivision, used.length > 2 ? 30_000 : 60_000);
  },
  read: (scpi, channel) => read(scpi, channel, 'BYTE'),
};

export const rigolDho: OscilloscopeModel = {
  ...rigolCapture,
  name: 'Rigol DHO',
  identity: /^Rigol.* DHO\d/i,
  horizontalDivisions: 10,
  async setUp(scpi, wiring, secondsPerDivision) {
    await setUp(scpi, wiring, secondsPerDivision, 10_000);
    // It takes up a new depth only when the mode changes.
    await scpi.set(':WAV:MODE NORM');
  },
  read: (scpi, channel) => read(scpi, channel, 'WORD'),
};

async function setUp(
  scpi: Scpi,
  wiring: ScopeWiring,
  secondsPerDivision: number,
  depth: number,
): Promise<void> {
  await scpi.set(
    // The depth can be set only while it runs.
    ':RUN',
    ...channelsInUse(wiring).flatMap((channel) =>
      ['DISP ON', 'PROB 1', 'COUP DC', 'INV OFF', 'BWL OFF', 'OFFS 0'].map(
        (setting) => `:CHAN${channel}:${setting}`,
      ),
    ),
    ':ACQ:TYPE NORM',
    `:TIM:MAIN:SCAL ${secondsPerDivision}`,
    ':TIM:MAIN:OFFS 0',
    `:ACQ:MDEP ${depth}`,
    ':TRIG:MODE EDGE',
    `:TRIG:EDGE:SOUR ${wiring.trigger === 'external' ? 'EXT' : `CHAN${wiring.trigger}`}`,
    ':TRIG:EDGE:SLOP POS',
  );
}

async function read(scpi: Scpi, channel: number, format: 'BYTE' | 'WORD'): Promise<ScopeRecord> {
  const { code: formatCode, pointBytes, pagePoints, codesPerStep } = FORMATS[format];
  await scpi.set(`:WAV:SOUR CHAN${channel}`, ':WAV:MODE RAW', `:WAV:FORM ${format}`);
  const [heldFormat, mode, , , intervalS, startS, , voltsPerCode, originCode, referenceCode] =
    await scpi.numbers(':WAV:PRE?', 10);
  if (heldFormat !== formatCode || mode !== RAW_MODE || !(intervalS > 0 && voltsPerCode > 0)) {
    throw new BadRecordError(scpi, 'gave a preamble that does not fit the record asked for');
  }
  // The preamble's own count may be the screen's 1200, or the size of a page.
  const points = Number(await scpi.text(':ACQ:MDEP?'));
  const bytes = await readPages(scpi, { points, pagePoints, pointBytes }, async (first, count) => {
    await scpi.set(`:WAV:STAR ${first + 1}`, `:WAV:STOP ${first + count}`);
    return scpi.block(':WAV:DATA?');
  });
  const volts = voltsOf(pointBytes === 2 ? wordsOf(bytes) : bytes, [0, 256 ** pointBytes - 1], {
    zeroCode: originCode + referenceCode,
    voltsPerCode,
  });
  return { volts, intervalS, startS, stepV: codesPerStep * voltsPerCode };
}
