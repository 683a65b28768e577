import type { Content } from '../../formats/meaning/content.js';
import type { FileLoop } from '../../formats/meaning/loops.js';
import type { LossPoint } from '../../material-data.js';
import { differentiate } from '../../signal/harmonics.js';
import { amplitude, mean } from '../../signal/samples.js';
import { rounded } from '../../text.js';
import { closureWarnings } from './branches.js';
import { splitLoops } from './loop-splitting.js';
import {
  fluxDensityOf,
  type Loop,
  loopEnergyJPerM3,
  loopFigures,
  polarisationOf,
} from '../loop.js';
import { type PeriodFigures, periodFigures } from '../period.js';
import type { DirectedFigures } from '../vector/figures.js';
import type { Sense, VectorPeriod } from '../vector/period.js';
import type { PointLoci } from '../vector/senses.js';
import { resultOfLocus } from './locus-points.js';
import { analyzeRecording, type Recording, type RecordingSetup } from './recording.js';
import { NotPeriodicError } from './repetition.js';

/** One result from a file: a recording, a loop or a row of a table, with what it can give. */
export interface FilePoint
  extends
    Partial<PeriodFigures>,
    Partial<DirectedFigures>,
    Omit<LossPoint, 'frequencyHz' | 'bPeakT'> {
  /** Tells a locus from the others in its file. */
  label?: string;
  energyJPerKg?: number;
  /** Of a loop from a file: H where J crosses zero on each branch, as a magnitude. */
  coercivityRisingAPerM?: number;
  coercivityFallingAPerM?: number;
  /** Of a run's point: whether it met its tolerance. */
  converged?: boolean;
  /** Of a point that is no symmetric sine or ellipse. */
  shape?: string;
  biasAPerM?: number;
  /** Of a locus that turns, unless the point is the mean of both senses. */
  sense?: Sense;
  senseDifferencePercent?: number;
  lossClockwiseWPerKg?: number;
  lossCounterClockwiseWPerKg?: number;
  warnings: string[];
}

/** One period, evenly sampled, with an array for each axis. H has none where only B is known. */
export type Locus = VectorPeriod;

export interface FileResult {
  point: FilePoint;
  loop?: Loop;
  locus?: Locus;
  /** Of a point that was measured in both senses, and of any point of a two-axis run. */
  loci?: PointLoci;
}

const NOTABLE_COERCIVITY_SHARE = 0.005;

/** Every point in a file's content. What was understood on the way is added to `notes`. */
export function resultsOf(content: Content, setup: RecordingSetup, notes: string[]): FileResult[] {
  const { densityKgPerM3 } = setup;
  const results = [
    ...content.recordings.flatMap((recording) => resultsOfRecording(recording, setup, notes)),
    ...content.loci.map((recording) => resultOfLocus(recording, setup, notes)),
    ...content.loops.map((loop) => resultOfLoop(loop, densityKgPerM3)),
    ...content.points.map((point): FileResult => ({ point: { ...point, warnings: [] } })),
  ];
  return results.map((result) => ({ ...result, point: inBothBases(result.point, densityKgPerM3) }));
}

/** Fills in the loss and the energy, per kilogram and per cubic metre, as far as the density allows. */
export function inBothBases(point: FilePoint, densityKgPerM3: number | undefined): FilePoint {
  const known = (value: number): number | undefined => (Number.isFinite(value) ? value : undefined);
  const density = densityKgPerM3 ?? NaN;
  // A quasi-static loop has an energy and no loss.
  const frequencyHz =
    point.frequencyHz === undefined || point.frequencyHz === 0 ? NaN : point.frequencyHz;
  const lossWPerM3 =
    point.lossWPerM3 ??
    known((point.lossWPerKg ?? NaN) * density) ??
    known((point.energyJPerM3 ?? NaN) * frequencyHz);
  const fromVolume = known((lossWPerM3 ?? NaN) / density);
  const isSame = Math.abs((fromVolume ?? NaN) / (point.lossWPerKg ?? NaN) - 1) < 1e-4;
  const lossWPerKg = isSame ? point.lossWPerKg : (fromVolume ?? point.lossWPerKg);
  const energyJPerM3 = point.energyJPerM3 ?? known((lossWPerM3 ?? NaN) / frequencyHz);
  const energyJPerKg =
    known((energyJPerM3 ?? NaN) / density) ?? known((lossWPerKg ?? NaN) / frequencyHz);
  const { warnings, ...figures } = point;
  return { ...figures, lossWPerM3, lossWPerKg, energyJPerM3, energyJPerKg, warnings };
}

/** Some sources quote one branch's coercivity, so a difference between the two is worth a word. */
export function coercivityNotes(file: string, point: FilePoint): string[] {
  const { coercivityRisingAPerM: rising = NaN, coercivityFallingAPerM: falling = NaN } = point;
  return Math.abs(rising / falling - 1) > NOTABLE_COERCIVITY_SHARE
    ? [
        `${file}: Hc is the mean of ${rounded(rising)} A/m on the rising branch and ${rounded(falling)} A/m on the falling one.`,
      ]
    : [];
}

function resultsOfRecording(
  recording: Recording,
  setup: RecordingSetup,
  notes: string[],
): FileResult[] {
  try {
    const { figures, period, warnings, ...said } = analyzeRecording(recording, setup);
    notes.push(...said.notes);
    const loop = { hAPerM: period.hAPerM, bT: period.bT };
    return [{ point: { ...figures, temperatureC: recording.temperatureC, warnings }, loop }];
  } catch (error) {
    const loops = error instanceof NotPeriodicError ? timedLoopsOf(recording) : [];
    if (loops.length === 0) throw error;
    notes.push(
      `${recording.name}: no period repeats, so it was read as loops, each at the frequency that its duration gives.`,
    );
    return loops.map((loop) => resultOfLoop(loop, setup.densityKgPerM3));
  }
}

/** A slow tester records H and B against time, once round each loop. */
function timedLoopsOf({ field, flux, intervalS = NaN, temperatureC }: Recording): FileLoop[] {
  if (field.kind !== 'H' || (flux.kind !== 'B' && flux.kind !== 'J')) return [];
  const trace = {
    hAPerM: field.values,
    bT: flux.kind === 'J' ? fluxDensityOf(flux.values, field.values) : flux.values,
  };
  const loops = splitLoops(trace);
  if (loops.some((loop) => loopEnergyJPerM3(loop) < 0)) return [];
  return loops.map((loop) => ({
    ...loop,
    frequencyHz: 1 / (withoutClosingSample(loop).bT.length * intervalS) || undefined,
    temperatureC,
    warnings: closureWarnings(loop),
  }));
}

function withoutClosingSample({ hAPerM, bT }: Loop): Loop {
  const isClosed = [hAPerM, bT].every(
    (values) => Math.abs(values[0] - values[values.length - 1]) <= 1e-7 * amplitude(values),
  );
  const end = isClosed ? -1 : bT.length;
  return { hAPerM: hAPerM.subarray(0, end), bT: bT.subarray(0, end) };
}

function resultOfLoop(found: FileLoop, densityKgPerM3: number | undefined): FileResult {
  const { frequencyHz, temperatureC, warnings } = found;
  const loop = { hAPerM: found.hAPerM, bT: found.bT };
  const figures = {
    ...waveformFigures(found, densityKgPerM3),
    ...loopFigures(loop),
    ...branchCoercivities(loop),
  };
  return { point: { frequencyHz, temperatureC, ...figures, warnings }, loop };
}

function branchCoercivities(loop: Loop): Partial<FilePoint> {
  const { hAPerM } = loop;
  const jT = polarisationOf(loop);
  const [coercivityRisingAPerM, coercivityFallingAPerM] = [1, -1].map((sense) => {
    const crossings: number[] = [];
    for (let i = 0, before = jT.length - 1; i < jT.length; before = i++) {
      if (!(sense * jT[before] < 0 && sense * jT[i] >= 0)) continue;
      crossings.push(
        hAPerM[before] + ((hAPerM[i] - hAPerM[before]) * jT[before]) / (jT[before] - jT[i]),
      );
    }
    const own = crossings.filter((h) => sense * h > 0);
    return own.length > 0 ? Math.abs(mean(own)) : undefined;
  });
  return { coercivityRisingAPerM, coercivityFallingAPerM };
}

function waveformFigures(
  found: FileLoop,
  densityKgPerM3: number | undefined,
): Partial<PeriodFigures> {
  const { frequencyHz, evenlySampled } = found;
  if (frequencyHz === undefined || evenlySampled === undefined) return {};
  const loop = withoutClosingSample(found);
  const inducedTPerS = differentiate(
    evenlySampled === 'J' ? polarisationOf(loop) : loop.bT,
    frequencyHz,
  );
  const { formFactor, thdPercent, apparentPowerVaPerKg } = periodFigures(
    { ...loop, inducedTPerS },
    frequencyHz,
    densityKgPerM3,
  );
  return { formFactor, thdPercent, apparentPowerVaPerKg };
}
