import { keysight33500b } from './generators/keysight-33500b.js';
import { rigolDg1000z } from './generators/rigol-dg1000z.js';
import { keysightInfiniiVision } from './oscilloscopes/keysight-infiniivision.js';
import { rigolDho, rigolDs1000z } from './oscilloscopes/rigol.js';
import { siglentSds } from './oscilloscopes/siglent-sds.js';

export const GENERATORS = {
  'keysight-33500b': keysight33500b,
  'rigol-dg1000z': rigolDg1000z,
};

export const OSCILLOSCOPES = {
  'rigol-ds1000z': rigolDs1000z,
  'rigol-dho': rigolDho,
  'keysight-infiniivision': keysightInfiniiVision,
  'siglent-sds': siglentSds,
};

export type GeneratorName = keyof typeof GENERATORS;
export type OscilloscopeName = keyof typeof OSCILLOSCOPES;
