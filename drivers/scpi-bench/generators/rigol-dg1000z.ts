import { stretched } from '../../common/records.js';
import { withBlock } from '../../transports/scpi.js';
import { type GeneratorModel, littleEndianWords } from './model.js';

/** Fewer would be interpolated, and more would switch the channel to sample-rate mode. */
const TABLE_POINTS = 8192;
const TOP_CODE = 16383;

export const rigolDg1000z: GeneratorModel = {
  name: 'Rigol DG1000Z',
  identity: /^Rigol.* DG(1\d{3}Z|8\d\d)/i,
  usualPort: 5555,
  smallestVpp: 0.002,
  maxSampleRateHz: 60e6,

  setUp: (scpi) => scpi.set(':OUTP1:SYNC ON'),

  async upload(scpi, shape, { frequencyHz }) {
    const codes = stretched(shape, TABLE_POINTS).map((value) => (TOP_CODE * (value + 1)) / 2);
    await scpi.set(
      withBlock(':SOUR1:TRAC:DATA:DAC16 VOLATILE,END,', littleEndianWords(codes)),
      ':SOUR1:FUNC:ARB:MODE FREQ',
      `:SOUR1:FREQ ${frequencyHz}`,
    );
  },
};
