import { MU0_H_PER_M } from '../../constants.js';
import { brief, significant, toPlace } from '../numbers.js';
import { conditionOf, lossQuantity, peakQuantity, type ReportPoint } from '../points.js';
import { type Block, present } from '../report.js';
import { abreast, type Column, numbers, table, uncertain, words } from '../table.js';
import { FREQUENCY_COLUMN, NUMBER_COLUMN } from './common.js';

/** Across one page, where a column of words counts twice. */
const MOST_COLUMNS = 12;

/** B peak over μ0·H peak, for a table that gives only the peaks too. It means nothing for a turning flux. */
export function permeabilityOf({
  relativePermeability,
  bPeakT,
  hPeakAPerM,
  axisRatio,
}: ReportPoint): number | undefined {
  if (axisRatio) return relativePermeability;
  return (
    relativePermeability ?? (bPeakT && hPeakAPerM ? bPeakT / (MU0_H_PER_M * hPeakAPerM) : undefined)
  );
}

export function groupOfPoint(point: ReportPoint): string {
  return `${brief(point.frequencyHz ?? 0, 2)} ${conditionOf({ ...point, axisRatio: undefined, angleDeg: undefined })}`;
}

/** What names a point in any table but the first. */
export function placeColumns(points: readonly ReportPoint[]): Column<ReportPoint>[] {
  const peak = peakQuantity(points);
  return [
    NUMBER_COLUMN,
    FREQUENCY_COLUMN,
    numbers(peak.name, 'T', peak.of, (value) =>
      value < 0.095 ? significant(value, 2) : toPlace(value, 2),
    ),
  ];
}

/** One table where it fits the page, and else the loop's figures in a second. */
export function resultTables<Point extends ReportPoint>(
  points: readonly Point[],
  { verdictColumns = [], file }: { verdictColumns?: readonly Column<Point>[]; file?: string } = {},
): Block[] {
  const [peak, loss] = [peakQuantity(points), lossQuantity(points)];
  const isUncertain = points.some((point) => loss.uncertaintyOf(point) !== undefined);
  const isEnergyPerKg = points.every(
    (point) => point.energyJPerKg !== undefined && point.energyJPerM3 === undefined,
  );
  const main: Column<Point>[] = [
    NUMBER_COLUMN,
    words(
      'Condition',
      (point) =>
        present([point.label, conditionOf(point) || undefined, point.sense]).join(', ') ||
        undefined,
    ),
    FREQUENCY_COLUMN,
    ...uncertain<Point>(peak.name, 'T', peak.of, peak.uncertaintyOf),
    ...uncertain<Point>(
      'H peak',
      'A/m',
      (point) => point.hPeakAPerM,
      (point) => point.hPeakUncertaintyAPerM,
    ),
    ...uncertain<Point>(loss.name, loss.unit, loss.of, loss.uncertaintyOf),
    numbers(
      '± U',
      '%',
      (point) => (100 * (loss.uncertaintyOf(point) ?? NaN)) / Math.abs(loss.of(point) ?? NaN),
      (value) => significant(value, 2),
    ),
  ];
  const figures: Column<Point>[] = [
    peak.name === 'J peak'
      ? numbers('B peak', 'T', (point) => point.bPeakT)
      : numbers('J peak', 'T', (point) => point.jPeakT),
    isEnergyPerKg
      ? numbers('Energy', 'mJ/kg', (point) => 1000 * (point.energyJPerKg ?? NaN))
      : numbers('Energy', 'J/m³', (point) => point.energyJPerM3),
    numbers('Apparent power', 'VA/kg', (point) => point.apparentPowerVaPerKg),
    numbers('Relative permeability', undefined, permeabilityOf),
    numbers('Hc', 'A/m', (point) => point.coercivityAPerM),
    numbers('Jr', 'T', (point) => point.remanenceT),
    numbers(
      'Form factor',
      undefined,
      (point) => point.formFactor,
      (value) => toPlace(value, 4),
    ),
    numbers(
      'THD',
      '%',
      (point) => point.thdPercent,
      (value) => toPlace(value, 2),
    ),
  ];
  const remarks = [...verdictColumns, words('Remark', remarkOn)];
  const of = file === undefined ? '.' : `, from ${file}.`;
  const onPeaks = points.some(({ axisRatio }) => axisRatio)
    ? 'A peak is the largest distance of a locus from its centre.'
    : 'Peaks are half of peak to peak.';
  const onUncertainty = `${onPeaks} U is the expanded uncertainty, for a coverage of 95 %. That of H peak is of the field as it was read, and leaves out how steeply H follows the flux density.`;
  const onFigures = present([
    points.some((point) => (point.energyJPerM3 ?? point.energyJPerKg) !== undefined) &&
      'Energy is the loss of one cycle.',
    points.some(permeabilityOf) && 'The permeability is B peak over μ0·H peak.',
  ]).join(' ');
  const filled = [...main, ...figures, ...remarks].filter(({ text }) =>
    points.some((point) => text(point) !== undefined),
  );
  const width = filled.reduce((sum, { isWords }) => sum + (isWords ? 2 : 1), 0);
  if (width <= MOST_COLUMNS) {
    const note = `${isUncertain ? onUncertainty : onPeaks} ${onFigures}`;
    const whole = table(`Results${of}`, points, filled, { groupOf: groupOfPoint, note });
    return present([width <= MOST_COLUMNS / 2 ? abreast(whole, 2) : whole]);
  }
  return present([
    table(`Peaks and loss${of}`, points, [...main, ...remarks], {
      groupOf: groupOfPoint,
      note: isUncertain ? onUncertainty : onPeaks,
    }),
    table(
      `Figures of the loop and of the waveform${of}`,
      points.filter(({ skipped }) => !skipped),
      [...placeColumns(points), ...figures],
      { groupOf: groupOfPoint, note: onFigures },
    ),
  ]);
}

function remarkOn(point: ReportPoint): string | undefined {
  const { skipped, converged, warnings, repeat, targetBPeakT, targetJPeakT, targetHPeakAPerM } =
    point;
  const setT = targetBPeakT ?? targetJPeakT;
  const target = setT === undefined ? `${brief(targetHPeakAPerM ?? NaN)} A/m` : `${brief(setT)} T`;
  if (skipped) return `${target} not measured`;
  const remarks = present([
    repeat !== undefined && `repeat ${repeat}`,
    converged === false ? 'out of tolerance' : warnings.length > 0 && 'see warnings',
  ]);
  return remarks.join(', ') || undefined;
}
