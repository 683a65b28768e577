import { scaled } from '../../../src/signal/samples.js';
import { withBlock } from '../../transports/scpi.js';
import { type GeneratorModel, littleEndianWords } from './model.js';

const TOP_CODE = 32767;

export const keysight33500b: GeneratorModel = {
  name: 'Keysight 33500B',
  identity: /^(Agilent|Keysight).* 33[56]\d\d[AB]/i,
  usualPort: 5025,
  smallestVpp: 0.01,
  maxSampleRateHz: 160e6,

  setUp: (scpi) => scpi.set('FORM:BORD SWAP', 'OUTP:SYNC:SOUR CH1', 'OUTP:SYNC ON'),

  async upload(scpi, shape, { frequencyHz }, slot) {
    // A loaded name may not be reusable until all memory is cleared.
    const name = `FLUX${slot}`;
    if (slot === 0) await scpi.set('SOUR1:DATA:VOL:CLE');
    await scpi.set(
      withBlock(`SOUR1:DATA:ARB:DAC ${name},`, littleEndianWords(scaled(shape, TOP_CODE))),
      `SOUR1:FUNC:ARB ${name}`,
      'SOUR1:FUNC ARB',
      'SOUR1:FUNC:ARB:FILT STEP',
      `SOUR1:FUNC:ARB:SRAT ${frequencyHz * shape.length}`,
    );
  },
};
