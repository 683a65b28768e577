import type { Calibration, Stamp } from '../../calibration/record.js';
import { fitsThickness, limitOf } from '../../src/analysis/conformity/grade.js';
import type { AxisPeriod } from '../../src/analysis/period.js';
import type { PointLoci } from '../../src/analysis/vector/senses.js';
import type { MagnetisationCurve } from '../../src/material-data.js';
import { type Diagnosis, diagnosis } from '../engine/diagnoses.js';
import type { SkippedPoint } from '../engine/events.js';
import { type PlannedPoint, pointsOf } from '../plan/points.js';
import { type PointResult, skippedResult } from '../run-folder/point-result.js';
import type { Capture } from '../sensors/capture.js';
import type { Test } from '../test-file/schema.js';
import { assess, noteOnTypicalValues, type RunFacts } from './assess.js';
import { curvesOf } from './curves.js';
import type { Evidence } from './evidence.js';
import { OneAxisEvaluator } from './one-axis.js';
import { type MeasuredInBothSenses, TwoAxisEvaluator } from './two-axis.js';

export interface RunResults {
  /** In the order asked for. Points that the run never reached are absent. */
  points: PointResult[];
  /** The normal magnetisation curve at each frequency and temperature. */
  curves: (MagnetisationCurve & { temperatureC?: number })[];
  /** Sentences on what was assumed. */
  notes: string[];
  warnings: string[];
}

/** The results of a run so far, whether it is being measured or read back. */
export class Ledger {
  readonly planned: PlannedPoint[];
  readonly warnings = new Set<string>();
  private readonly evaluator: OneAxisEvaluator | TwoAxisEvaluator;
  private readonly evidence = new Map<number, Evidence>();
  private readonly facts: RunFacts;

  constructor(
    private readonly test: Test,
    calibration?: Calibration,
  ) {
    this.planned = pointsOf(test.protocol);
    this.evaluator =
      test.specimen.fixture === 'rotational'
        ? new TwoAxisEvaluator(test, calibration)
        : new OneAxisEvaluator(test, calibration);
    const { geometry, calibration: inForce } = this.evaluator.sensors;
    this.facts = {
      isDemagnetised: test.protocol.demagnetisation.enabled,
      isAirFluxCompensated: geometry.senses === 'J' || inForce.find('air-flux') !== undefined,
    };
  }

  /** Of the points that are measured or skipped, rising. */
  get indices(): number[] {
    return [...this.evidence.keys()].sort((a, b) => a - b);
  }

  isMeasured(index: number): boolean {
    const known = this.evidence.get(index);
    return known !== undefined && !known.result.skipped;
  }

  /** Call before any point is added. Returns what is wrong with the calibration at this date, on this instrument. */
  beginOn(occasion: Omit<Stamp, 'software'>): Diagnosis[] {
    this.evaluator.sensors.calibration.usedOn = occasion.date;
    const frequenciesHz = [...new Set(this.planned.map(({ frequencyHz }) => frequencyHz))];
    return this.evaluator.sensors.calibration
      .doubtsAt(occasion, frequenciesHz)
      .map((doubt) => diagnosis('calibration', doubt));
  }

  addDiagnosis({ code, message }: Diagnosis): void {
    this.warnings.add(message);
    if (code === 'demagnetisation') this.facts.isDemagnetised = false;
  }

  /**
   * Returns the point as assessed on its own. Its neighbours may yet move its uncertainty a little.
   * If `store` throws, the point does not count.
   */
  addMeasured(
    measured: MeasuredInBothSenses,
    capture: Capture,
    store?: (result: PointResult) => void,
  ): { result: PointResult; period: AxisPeriod; loci?: PointLoci } {
    const { period, loci, ...evidence } = this.evaluator.evaluate(
      this.planned[measured.index],
      measured,
      capture,
    );
    const [result] = assess(this.test, [evidence], this.facts);
    store?.(result);
    this.evidence.set(measured.index, evidence);
    return { result, period, loci };
  }

  /** A repeat that had to be skipped leaves the earlier measurement standing. */
  addSkipped(skipped: SkippedPoint): PointResult {
    const point = this.planned[skipped.index];
    const result = skippedResult(point, skipped);
    if (!this.isMeasured(skipped.index))
      this.evidence.set(skipped.index, { point, result, sources: [] });
    return result;
  }

  results(): RunResults {
    const { protocol, specimen } = this.test;
    const points = assess(
      this.test,
      this.indices.flatMap((index) => this.evidence.get(index) ?? []),
      this.facts,
    );
    const limit = protocol.conformity?.grade && limitOf(protocol.conformity.grade);
    const ungraded =
      limit && !points.some(({ grade }) => grade)
        ? [
            fitsThickness(limit, specimen.thicknessMm)
              ? `No point that met its tolerance is a sine of ${limit.jPeakT} T at ${limit.frequencyHz} Hz and room temperature with a loss per kilogram, so the grade is not judged.`
              : `The grade is of ${limit.thicknessMm ?? NaN} mm sheet and the specimen of ${specimen.thicknessMm ?? NaN} mm, so the grade is not judged.`,
          ]
        : [];
    return {
      points,
      curves: curvesOf(protocol, points),
      notes: [noteOnTypicalValues(points) ?? []].flat(),
      warnings: [...this.warnings, ...ungraded],
    };
  }
}
