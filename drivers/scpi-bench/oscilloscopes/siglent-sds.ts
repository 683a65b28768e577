import {
  BadRecordError,
  channelsInUse,
  type OscilloscopeModel,
  readPages,
  voltsOf,
  wordsOf,
} from './model.js';

const DESCRIPTOR_BYTES = 346;

const STATES = ['ARM', 'READY', 'AUTO', "TRIG'D", 'ROLL', 'STOP', 'FSTOP'];

/** Its guide lists no error queue, so what matters is read back instead. */
export const siglentSds: OscilloscopeModel = {
  name: 'Siglent SDS',
  identity: /^Siglent.* SDS\d+X (HD|Plus)/i,
  usualPort: 5025,
  horizontalDivisions: 10,
  pauseS: (identity) => (/HD/.test(identity) ? 0.005 : 0.05),

  async setUp(scpi, wiring, secondsPerDivision) {
    await scpi.send(
      ':TRIG:MODE AUTO',
      ...channelsInUse(wiring).flatMap((channel) =>
        ['SWIT ON', 'PROB VAL,1', 'COUP DC', 'INV OFF', 'BWL FULL', 'OFFS 0'].map(
          (setting) => `:CHAN${channel}:${setting}`,
        ),
      ),
      ':ACQ:TYPE NORM',
      `:TIM:SCAL ${secondsPerDivision}`,
      ':TIM:DEL 0',
      // Of 10k and 20k a model takes one, according to which channels are on, and ignores the other.
      ':ACQ:MDEP 10k',
      ':ACQ:MDEP 20k',
      ':TRIG:TYPE EDGE',
      `:TRIG:EDGE:SOUR ${wiring.trigger === 'external' ? 'EX' : `C${wiring.trigger}`}`,
      ':TRIG:EDGE:SLOP RIS',
    );
    for (const channel of wiring.channels) await scpi.choice(`:CHAN${channel}:COUP?`, ['DC']);
  },

  arm: (scpi) => scpi.send(':TRIG:MODE SINGLE'),
  forceTrigger: (scpi) => scpi.send(':TRIG:MODE FTRIG'),
  isStopped: async (scpi) => (await scpi.choice(':TRIG:STAT?', STATES)).endsWith('STOP'),

  async read(scpi, channel) {
    const describe = async (): Promise<Buffer> => {
      const descriptor = await scpi.block(':WAV:PRE?');
      if (descriptor.length >= DESCRIPTOR_BYTES) return descriptor;
      throw new BadRecordError(scpi, `sent a descriptor of ${descriptor.length} bytes`);
    };
    await scpi.send(`:WAV:SOUR C${channel}`);
    let descriptor = await describe();
    const bits = descriptor.readInt16LE(172);
    const pointBytes = bits > 8 ? 2 : 1;
    const width = pointBytes === 2 ? 'WORD' : 'BYTE';
    const heldWidth = (): Promise<string> => scpi.choice(':WAV:WIDT?', ['BYTE', 'WORD']);
    if ((await heldWidth()) !== width) {
      await scpi.send(`:WAV:WIDT ${width}`);
      if ((await heldWidth()) !== width) {
        throw new BadRecordError(scpi, `keeps its old waveform width in place of ${width}`);
      }
      descriptor = await describe();
    }
    const [voltsPerDivision, offsetV, codesPerDivision, intervalS, probe] = [
      156, 160, 164, 176, 328,
    ].map((offset) => descriptor.readFloatLE(offset));
    const isCentred = descriptor.readDoubleLE(180) === 0;
    if (!(isCentred && intervalS > 0 && voltsPerDivision > 0 && codesPerDivision > 0)) {
      throw new BadRecordError(scpi, 'gave a descriptor that does not fit the record asked for');
    }

    // The memory depth is only a cap.
    const points = await scpi.number(':ACQ:POIN?');
    const pagePoints = await scpi.number(':WAV:MAXP?');
    const bytes = await readPages(
      scpi,
      { points, pagePoints, pointBytes },
      async (first, count) => {
        await scpi.send(`:WAV:STAR ${first}`);
        // Older SDS2000X Plus firmware gives the length in samples.
        return scpi.block(':WAV:DATA?', (length) =>
          length === count ? count * pointBytes : length,
        );
      },
    );
    const half = 256 ** pointBytes / 2;
    const voltsPerCode = (probe * voltsPerDivision) / codesPerDivision;
    const volts = voltsOf(
      pointBytes === 2 ? new Int16Array(wordsOf(bytes)) : new Int8Array(bytes),
      [-half, half - half / 128],
      { voltsPerCode, zeroV: -probe * offsetV },
    );
    const stepV = 2 ** (8 * pointBytes - bits) * voltsPerCode;
    return { volts, intervalS, startS: (-points * intervalS) / 2, stepV };
  },
};
