import { polarisationOf } from '../../src/analysis/loop.js';
import type { Locus } from '../../src/analysis/files/file-points.js';
import { InputError } from '../../src/errors.js';
import { writeCsv } from '../../src/formats/csv-writer.js';
import type { ReportPoint } from '../../src/report/points.js';
import { simulatedPointsOf } from '../../src/report/simulation-report.js';
import { tabulate } from '../../src/signal/samples.js';
import { pointsOfFiles } from './files-report.js';
import { pointsOfRun } from './run/points.js';
import type { Subject } from './subjects.js';

/** One period: labels that hold for all of it, and an array for each other column. */
type Trace = Record<string, string | number | ArrayLike<number> | undefined>;

/** More would pass the length of a string. */
const MAX_SAMPLES = 3e6;
const AXES = ['x', 'y', 'z'];

/** One row a sample, of the averaged and corrected period of each point. */
export function waveformsCsv(subjects: readonly Subject[]): string {
  const traces = subjects.flatMap((subject) =>
    tracesOf(subject).map((trace): Trace => ({
      ...trace,
      file: trace.file ?? (subjects.length === 1 ? undefined : subject.name),
    })),
  );
  const lengths = traces.map(
    (trace) => Object.values(trace).find((value) => typeof value === 'object')?.length ?? 0,
  );
  const samples = lengths.reduce((sum, length) => sum + length, 0);
  if (samples === 0)
    throw new InputError(
      'The input holds no waveforms. Name a run, a recording, loops or a simulation.',
    );
  if (samples > MAX_SAMPLES)
    throw new InputError(
      `The waveforms have ${samples} samples, past the limit of ${MAX_SAMPLES} for one CSV file. Name fewer inputs, or read the .npy files in a run's waveforms folder.`,
    );
  const header = [...new Set(traces.flatMap(Object.keys))].filter((key) =>
    traces.some((trace) => trace[key] !== undefined),
  );
  return writeCsv(
    header,
    traces.flatMap((trace, k) =>
      Array.from({ length: lengths[k] }, (_, i) =>
        header.map((key) => {
          const value = trace[key];
          return typeof value === 'object' ? value[i] : value;
        }),
      ),
    ),
  );
}

function tracesOf(subject: Subject): Trace[] {
  switch (subject.kind) {
    case 'run':
      return pointsOfRun(subject).flatMap((point) => tracesOfPoint(point, evenTimesOf(point)));
    case 'files':
      // A loop from a file need not be evenly sampled. A locus is.
      return pointsOfFiles(subject.analyses).flatMap((point) =>
        tracesOfPoint(point, point.locus ? evenTimesOf(point) : undefined),
      );
    case 'simulation':
      return simulatedPointsOf(subject.simulation).flatMap((point, i) =>
        tracesOfPoint(point, () => subject.simulation.points[i].loop.timeS),
      );
    case 'card':
      return [];
  }
}

type Times = (count: number) => ArrayLike<number> | undefined;

function evenTimesOf({ frequencyHz }: ReportPoint): Times {
  return (count) => (frequencyHz ? tabulate(count, (i) => i / (count * frequencyHz)) : undefined);
}

function tracesOfPoint(
  { file, number, frequencyHz, loop, locus, loci }: ReportPoint,
  timesOf?: Times,
): Trace[] {
  const labels = (count: number, sense?: string): Trace => ({
    file,
    point: number,
    sense,
    frequencyHz,
    timeS: timesOf?.(count),
  });
  const ofLocus = ({ hAPerM, bT }: Locus, sense?: string): Trace => ({
    ...labels(bT[0].length, sense),
    ...Object.fromEntries(hAPerM.map((values, axis) => [`h${AXES[axis]}APerM`, values])),
    ...Object.fromEntries(bT.map((values, axis) => [`b${AXES[axis]}T`, values])),
  });
  if (loci?.clockwise && loci.counterClockwise)
    return [
      ofLocus(loci.locus, 'mean'),
      ofLocus(loci.clockwise, 'clockwise'),
      ofLocus(loci.counterClockwise, 'counter-clockwise'),
    ];
  if (locus) return [ofLocus(locus)];
  return loop
    ? [{ ...labels(loop.bT.length), hAPerM: loop.hAPerM, bT: loop.bT, jT: polarisationOf(loop) }]
    : [];
}
