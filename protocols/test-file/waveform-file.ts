import { sampleShape } from '../../src/control/shape.js';
import { InputError } from '../../src/errors.js';
import { harmonicsOf, magnitudeOf } from '../../src/signal/harmonics.js';

const MAX_CORNERS = 65_536;

/** One period from a file, as pairs of share of the period and value. The test sets its size and frequency. */
export async function cornersOfFile(path: string): Promise<[number, number][]> {
  const { readFluxWaveform } = await import('../inputs/material-data.js');
  // A file with no time column is one period, whose length does not matter here.
  const { frequencyHz, timeS, bT } = await readFluxWaveform(path, {}, 1);
  if (bT.length > MAX_CORNERS) {
    throw new InputError(
      `${path} has ${bT.length} samples in a period, past the limit of ${MAX_CORNERS}. Thin it out.`,
    );
  }
  const corners = Array.from(bT, (value, i): [number, number] => [timeS[i] * frequencyHz, value]);
  if (!(magnitudeOf(harmonicsOf(sampleShape({ shape: 'file', path, corners }, 1024)), 1) > 0.2)) {
    throw new InputError(
      `${path} has hardly any fundamental. Give exactly one period of the waveform.`,
    );
  }
  return corners;
}
