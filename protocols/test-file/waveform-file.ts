import { radiusOf } from '../../src/analysis/vector/period.js';
import { sampleShape } from '../../src/control/shape.js';
import { GRID, sampled, smoothedLocusOf } from '../../src/control/vector/locus.js';
import { InputError } from '../../src/errors.js';
import { harmonicsOf, magnitudeOf, resample } from '../../src/signal/harmonics.js';
import { added, mean, withoutMean } from '../../src/signal/samples.js';
import { rounded } from '../../src/text.js';

const MAX_CORNERS = 65_536;
/** By how much a locus may have to be changed before it can be played, as a share of its size. */
const MOST_CHANGE = 0.02;

/** One period from a file, as pairs of share of the period and value. The test sets its size and frequency. */
export async function cornersOfFile(path: string): Promise<[number, number][]> {
  const { readFluxWaveform } = await import('../inputs/queries.js');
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

/** One evenly sampled period of Bx and By from a file. The test sets its size and frequency. */
export async function locusOfFile(path: string): Promise<[number, number][]> {
  const { readFluxLoci } = await import('../inputs/queries.js');
  const { loci } = await readFluxLoci(path, {}, 1);
  if (loci.length !== 1 || loci[0].bT.length !== 2) {
    throw new InputError(
      `${path} must hold one locus on two axes for a rotational tester. Give it one column Bx and one column By.`,
    );
  }
  const [{ bT }] = loci;
  const [xT, yT] = bT.map((axis) => resample(axis, GRID));
  const locus = Array.from(xT, (x, i): [number, number] => [x, yT[i]]);
  const radiusT = radiusOf(bT);
  const played = smoothedLocusOf(locus);
  if (!(Math.hypot(...played.map((axis) => magnitudeOf(axis, 1))) > 0.2 * radiusT))
    throw new InputError(
      `${path} has hardly any fundamental. Give exactly one period of the locus.`,
    );
  const offCentre = Math.hypot(...bT.map((axis) => mean(axis))) / radiusT;
  if (offCentre > MOST_CHANGE) {
    throw new InputError(
      `${path} has a mean of ${rounded(100 * offCentre, 2)} % of its peak, and coils cannot see DC flux. Centre the locus.`,
    );
  }
  const roundedOff = sampled(played, bT[0].length);
  const change =
    radiusOf(bT.map((axis, i) => added(withoutMean(axis), roundedOff[i], -1))) / radiusT;
  if (change > MOST_CHANGE) {
    throw new InputError(
      `${path} has detail finer than control follows, which would move the locus by ${rounded(100 * change, 2)} %. Smooth it to about 32 harmonics.`,
    );
  }
  return locus;
}
