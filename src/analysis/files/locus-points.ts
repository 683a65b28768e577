import { InputError } from '../../errors.js';
import { LARGEST_LIKELY_T } from '../../formats/columns/column-units.js';
import { meanProduct, rms, withoutMean } from '../../signal/samples.js';
import { rounded } from '../../text.js';
import { loopEnergyJPerM3, loopFigures } from '../loop.js';
import { vectorFigures } from '../vector/figures.js';
import {
  componentOf,
  fundamentalOf,
  LEAST_TURNING_RATIO,
  type VectorPeriod,
} from '../vector/period.js';
import { CIRCULAR_RATIO } from './both-senses.js';
import type { FilePoint, FileResult } from './file-points.js';
import { type LocusRecording, locusPeriodOf } from './locus-recording.js';
import { DISTORTED_PERCENT } from './recording-checks.js';
import type { RecordingSetup } from './recording.js';

/** An axis with less than this share of the largest B may rightly follow another axis's H. */
const NOTABLE_AXIS_SHARE = 0.3;
const LEAST_CORRELATION = -0.5;

/** The point of a file with several axes. Where B only alternates, it has a loop along that direction too. */
export function resultOfLocus(
  recording: LocusRecording,
  setup: RecordingSetup,
  notes: string[],
): FileResult {
  const { name, label, intervalS, temperatureC } = recording;
  const { period: read, frequencyHz, warnings, ...said } = locusPeriodOf(recording, setup);
  notes.push(...said.notes);
  checkPolarities(recording, read);
  const { direction, axisRatio } = fundamentalOf(read.bT);
  const isAlternating = axisRatio < LEAST_TURNING_RATIO;
  const isBackward = intervalS === undefined && isAlternating && energiesOf(read).total < 0;
  const locus = isBackward ? backward(read) : read;
  const figures = figuresOf(locus, frequencyHz, intervalS !== undefined, setup.densityKgPerM3);
  const { bPeakT = NaN, energyJPerM3 = 0, thdPercent = 0 } = figures;
  // Rows with no time need not be evenly spaced, so they show no waveform.
  if (intervalS === undefined) figures.formFactor = figures.thdPercent = undefined;
  if (axisRatio > CIRCULAR_RATIO) figures.angleDeg = undefined;
  if (!(bPeakT <= LARGEST_LIKELY_T) && recording.flux[0].kind === 'secondary') {
    throw new InputError(
      `${name}: B reaches ${rounded(bPeakT, 3)} T, more than any material has. Check the specimen's B coils, --b-coil-gain and --time-unit.`,
    );
  }
  if (isAlternating && energyJPerM3 < 0) {
    throw new InputError(
      `${name}: the loss is negative although B only alternates. Check the delay between the channels of H and B, and which is which.`,
    );
  }
  const isDistorted = thdPercent >= DISTORTED_PERCENT;
  if (isDistorted && locus.hAPerM.length > 0) {
    warnings.push(
      `The flux is no ellipse (THD ${rounded(thdPercent, 3)} %), so the loss is that of this locus alone.`,
    );
  }
  const point: FilePoint = {
    ...{ label, temperatureC, ...figures, warnings },
    shape: isDistorted ? 'locus' : undefined,
    axisRatio: isAlternating ? 0 : axisRatio,
  };
  if (!isAlternating || locus.hAPerM.length === 0) return { point, locus };
  const loop = {
    hAPerM: componentOf(locus.hAPerM, direction),
    bT: componentOf(locus.bT, direction),
  };
  const { coercivityAPerM, remanenceT, relativePermeability } = loopFigures(loop);
  return { point: { ...point, coercivityAPerM, remanenceT, relativePermeability }, locus, loop };
}

/** Rows with no time are the corners of a polygon, so their energy is the closed trapezoid sum. */
function figuresOf(
  locus: VectorPeriod,
  frequencyHz: number | undefined,
  isTimed: boolean,
  densityKgPerM3: number | undefined,
): Partial<FilePoint> {
  const hasField = locus.hAPerM.length > 0;
  const hAPerM = hasField ? locus.hAPerM : locus.bT.map(({ length }) => new Float64Array(length));
  const all = vectorFigures({ hAPerM, bT: locus.bT }, frequencyHz ?? 1, densityKgPerM3);
  const { bPeakT, angleDeg, sense, ripplePercent, formFactor, thdPercent } = all;
  const ofFlux = { frequencyHz, bPeakT, angleDeg, sense, ripplePercent, formFactor, thdPercent };
  if (!hasField) return ofFlux;
  if (isTimed) return all;
  const { jPeakT, hPeakAPerM, lagDeg, lag, reluctivityMPerH } = all;
  const { byAxis, total } = energiesOf(locus);
  return {
    ...{ ...ofFlux, jPeakT, hPeakAPerM, lagDeg, lag, reluctivityMPerH },
    energyJPerM3: total,
    lossByAxisWPerKg:
      frequencyHz && densityKgPerM3
        ? byAxis.map((energy) => (energy * frequencyHz) / densityKgPerM3)
        : undefined,
  };
}

function energiesOf({ hAPerM, bT }: VectorPeriod): { byAxis: number[]; total: number } {
  const byAxis = hAPerM.map((axis, i) => loopEnergyJPerM3({ hAPerM: axis, bT: bT[i] }));
  return { byAxis, total: byAxis.reduce((sum, energy) => sum + energy, 0) };
}

function backward({ hAPerM, bT }: VectorPeriod): VectorPeriod {
  return {
    hAPerM: hAPerM.map((axis) => axis.toReversed()),
    bT: bT.map((axis) => axis.toReversed()),
  };
}

/** One reversed coil takes that axis's loss from the other's, and leaves a small number that looks real. */
function checkPolarities(
  { name, field, flux }: LocusRecording,
  { hAPerM, bT }: VectorPeriod,
): void {
  const centred = bT.map(withoutMean);
  const largest = Math.max(...centred.map(rms));
  const reversed = hAPerM.map(withoutMean).findIndex((h, axis) => {
    const size = rms(centred[axis]);
    return (
      size > NOTABLE_AXIS_SHARE * largest &&
      meanProduct(h, centred[axis]) < LEAST_CORRELATION * size * rms(h)
    );
  });
  if (reversed < 0) return;
  throw new InputError(
    `${name}: B falls as H rises in ${flux[reversed].name} and ${field[reversed].name}, so one of them has reversed polarity. Change its sign, or give its coil a negative gain (--b-coil-gain, --h-coil-gain).`,
  );
}
