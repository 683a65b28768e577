import {
  BadRecordError,
  channelsInUse,
  type OscilloscopeModel,
  readPages,
  voltsOf,
  wordsOf,
} from './model.js';

const RUNNING_BIT = 8;
const WORD_FORMAT = 1;
const PEAK_DETECT_TYPE = 1;
const WANTED_POINTS = 50_000;
const MISSING_CODE = 0;
/** Eight bits in a word. What its high-resolution mode adds depends on the timebase, and is not counted. */
const CODES_PER_STEP = 256;
const END_CODES = [0x0100, 0xff00] as const;

export const keysightInfiniiVision: OscilloscopeModel = {
  name: 'Keysight InfiniiVision',
  identity: /^(Agilent|Keysight).* (DSO|MSO|EDU)-?X/i,
  usualPort: 5025,
  horizontalDivisions: 10,

  setUp: (scpi, wiring, secondsPerDivision) =>
    scpi.set(
      ...channelsInUse(wiring).flatMap((channel) =>
        ['DISP 1', 'PROB 1', 'COUP DC', 'INV 0', 'BWL 0', 'OFFS 0'].map(
          (setting) => `:CHAN${channel}:${setting}`,
        ),
      ),
      ':ACQ:TYPE HRES',
      ':TIM:MODE MAIN',
      ':TIM:REF CENT',
      `:TIM:SCAL ${secondsPerDivision}`,
      ':TIM:POS 0',
      ':TRIG:MODE EDGE',
      ':TRIG:SWE NORM',
      `:TRIG:EDGE:SOUR ${wiring.trigger === 'external' ? 'EXT' : `CHAN${wiring.trigger}`}`,
      ':TRIG:EDGE:SLOP POS',
    ),

  arm: (scpi) => scpi.set(':SING'),
  forceTrigger: (scpi) => scpi.set(':TRIG:FORC'),
  isStopped: async (scpi) => ((await scpi.number(':OPER:COND?')) & RUNNING_BIT) === 0,

  async read(scpi, channel) {
    await scpi.set(
      `:WAV:SOUR CHAN${channel}`,
      ':WAV:POIN:MODE RAW',
      `:WAV:POIN ${WANTED_POINTS}`,
      ':WAV:FORM WORD',
      ':WAVEFORM:BYTEORDER LSBFIRST',
      ':WAVEFORM:UNSIGNED 1',
    );
    const preamble = await scpi.numbers(':WAV:PRE?', 10);
    const [format, type, points, , intervalS, originS, referenceIndex] = preamble;
    const [voltsPerCode, originV, referenceCode] = preamble.slice(7);
    if (format !== WORD_FORMAT || type === PEAK_DETECT_TYPE || !(intervalS > 0)) {
      throw new BadRecordError(scpi, 'gave a preamble that does not fit the record asked for');
    }
    const bytes = await readPages(scpi, { points, pagePoints: points, pointBytes: 2 }, () =>
      scpi.block(':WAV:DATA?'),
    );
    const codes = wordsOf(bytes);
    if (codes.includes(MISSING_CODE)) throw new BadRecordError(scpi, 'left a hole in a record');
    return {
      volts: voltsOf(codes, END_CODES, { zeroCode: referenceCode, voltsPerCode, zeroV: originV }),
      intervalS,
      startS: originS - referenceIndex * intervalS,
      stepV: CODES_PER_STEP * voltsPerCode,
    };
  },
};
