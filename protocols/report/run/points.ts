import type { ReportPoint } from '../../../src/report/points.js';
import { warningsOf } from '../../../src/report/sections/common.js';
import type { PointResult } from '../../run-folder/point-result.js';
import type { RunSubject } from '../subjects.js';

export type RunPoint = PointResult & ReportPoint;

export function pointsOfRun({ analysis: { points, periods, loci } }: RunSubject): RunPoint[] {
  return points.map((point, i) => ({
    ...point,
    number: i + 1,
    // Along one axis of a turning flux there is no hysteresis loop to speak of.
    loop: point.axisRatio ? undefined : periods[i],
    locus: loci[i]?.locus,
    loci: loci[i],
  }));
}

export function warningsOfRun(subject: RunSubject): string[] {
  return warningsOf(subject.analysis.warnings, pointsOfRun(subject));
}
