import { MU0_H_PER_M } from '../../constants.js';
import { InputError } from '../../errors.js';
import type { LossPoint, MagnetisationCurve } from '../../material-data.js';
import { counted, rounded } from '../../text.js';
import { axisRatioAbove, type Conditions } from '../headings/conditions.js';
import { keyOf } from '../headings/heading.js';
import type { Quantity } from '../headings/quantities.js';
import { namesOf } from '../table.js';
import { LARGEST_LIKELY_T } from '../columns/column-units.js';
import type { Columns } from '../columns/columns.js';
import { curvesOfColumns, curvesOfPoints } from './loss-curves.js';
import { partnerOf, type Series, seriesOf } from './series.js';
import { SkippedRows } from '../columns/skipped-rows.js';
import { atFrequency, baseName, conditionsOf } from '../columns/surroundings.js';
import { fluxColumnsOf } from './traces.js';

/** A row of a loss table, with what else the table says of it. */
export interface TablePoint extends LossPoint {
  jPeakT?: number;
  hPeakAPerM?: number;
  formFactor?: number;
  axisRatio?: number;
}

const BESIDE_LOSS = [
  ...(['frequency', 'b', 'j', 'h', 'temperature'] as const),
  ...(['duty', 'fallDuty', 'axisRatio', 'bias', 'formFactor', 'uncertainty'] as const),
] satisfies Quantity[];
type Row = Partial<Record<(typeof BESIDE_LOSS)[number], number>>;

// MagNet's tables are known by these names, and state no units.
const MAGNET_NAMES = ['frequency', 'fluxdensity', 'powerloss'];
const MODELLED_SHAPES = /^($|sin|triang|trapez)/i;
const ROTATING = /rotati(ng|onal)|circular|elliptic/i;
// A tester lists the small mean field that it measured, which is no applied bias.
const LARGEST_STRAY_BIAS_SHARE = 0.1;

/** The points of a long or wide table, row by row. They have no loss if the table has none. */
export function pointsOf(columns: Columns): { points: TablePoint[]; curves: MagnetisationCurve[] } {
  const { table, reading, place } = columns;
  // Beside losses a lone T is the temperature.
  for (const column of columns.of('time')) {
    if (keyOf(column.name) === 't' && !column.heading.unit) columns.assign(column, 'temperature');
  }
  const around = conditionsOf(columns);
  const skipped = new SkippedRows(columns);
  const allSeries = seriesOf(columns);
  const readers = allSeries.map((series) => pointReader(columns, series, around, skipped));
  const [verdicts, shapes] = ['converged', 'shape'].map((key) =>
    table.labels.find(({ name }) => keyOf(name) === key),
  );
  const points: TablePoint[] = [];
  for (let row = 0; row < table.rowCount; row++) {
    if (/^(false|no)$/i.test(verdicts?.textAt(row) ?? ''))
      skipped.add(row, 'the point missed its tolerance');
    else if (!MODELLED_SHAPES.test(shapes?.textAt(row) ?? ''))
      skipped.add(row, 'no sine, triangle or trapezoid');
    else points.push(...readers.flatMap((read) => read(row)));
  }
  const isWide = allSeries.some(({ frequencyHz }) => frequencyHz !== undefined);
  const curves = isWide ? curvesOfColumns(columns) : curvesOfPoints(points);
  const hasFrequencies =
    columns.of('frequency').length > 0 ||
    allSeries.every((series) => series.frequencyHz !== undefined);
  const kind = columns.of('loss').length > 0 ? 'loss point' : 'operating point';
  columns.describe(`${counted(points.length, kind)}${hasFrequencies ? '' : atFrequency(around)}`);
  skipped.report();
  if (columns.of('j').length > 0 && columns.of('b').length + columns.of('h').length === 0) {
    const note = `${reading.file}: where a table has no H, the peak of J stands for that of B.`;
    if (!reading.notes.includes(note)) reading.notes.push(note);
  }
  const { frequencyHz: statedHz } = reading.options;
  if (statedHz && !reading.isOneOfSeveral && points.some((p) => p.frequencyHz !== statedHz)) {
    reading.warnings.push(
      `${place} gives its own frequencies, so --frequency-hz neither replaces nor selects them.`,
    );
  }
  const isHalved =
    reading.options.peakToPeak ??
    fluxColumnsOf(columns).some(({ heading }) => heading.isPeakToPeak);
  if (!isHalved && table.title.some((line) => /peak.to.peak|pk.pk/i.test(line))) {
    reading.warnings.push(
      `${place}: the text above it says peak to peak, but B was read as a peak. Pass --peak-to-peak if it is not.`,
    );
  }
  const texts = [...table.title, table.sheet ?? '', baseName(reading.file)];
  if (texts.some((text) => ROTATING.test(text)) && points.every((p) => p.axisRatio === undefined)) {
    reading.warnings.push(
      `${place}: its name or title speaks of rotation, but the flux was read as alternating. If it rotates, add a column "axis ratio", or a line "Axis ratio = 1" above the table.`,
    );
  }
  const tooHigh = points.find(({ bPeakT }) => bPeakT > LARGEST_LIKELY_T);
  if (tooHigh !== undefined) {
    throw new InputError(
      `${place}: no material is measured at ${rounded(tooHigh.bPeakT)} T. Check the unit of B, or pass --b-unit.`,
    );
  }
  return { points, curves };
}

/** Gives a row's point, or nothing and the reason to `skipped`. */
function pointReader(
  columns: Columns,
  series: Series,
  around: Conditions,
  skipped: SkippedRows,
): (row: number) => TablePoint[] {
  const { place, all, table } = columns;
  const isMagNet = MAGNET_NAMES.every((key) => all.some(({ name }) => keyOf(name) === key));
  const losses = series.losses.map((column) => columns.read(column, isMagNet ? 'W/m³' : undefined));
  const found = new Map(
    BESIDE_LOSS.map((quantity) => [quantity, partnerOf(columns, quantity, series)]),
  );
  const read = [...found].flatMap(([quantity, column]) => {
    if (column === undefined) return [];
    if (['b', 'j', 'h'].includes(quantity))
      return [
        {
          quantity,
          values: columns.readPeaks(column, quantity !== 'h' && columns.reading.options.peakToPeak),
        },
      ];
    const { values } = columns.read(column);
    return [
      {
        quantity,
        values: ['frequency', 'temperature'].includes(quantity) ? filledDown(values) : values,
      },
    ];
  });
  const fixedHz = series.frequencyHz ?? (found.get('frequency') ? undefined : around.frequencyHz);
  const fixedC =
    series.temperatureC ?? (found.get('temperature') ? undefined : around.temperatureC);
  const fixedRatio = series.axisRatio ?? axisRatioAbove(table.title);
  if ((found.get('frequency') ?? fixedHz) === undefined) {
    throw new InputError(
      `${place} gives no frequency. Pass --frequency-hz or --frequency-column, or put it in the file's name, as in loss_50Hz.csv.`,
    );
  }
  if ((found.get('b') ?? found.get('j') ?? series.bPeakT) === undefined) {
    throw new InputError(
      `${place} has no column of peak B or J among ${namesOf(all)}. Name it with --b-column.`,
    );
  }

  return (row) => {
    const isGiven = ({ values }: { values: Float64Array }): boolean => Number.isFinite(values[row]);
    const cells: Row = Object.fromEntries(
      read.filter(isGiven).map(({ quantity, values }) => [quantity, values[row]]),
    );
    const given = losses.filter(isGiven);
    const frequencyHz = fixedHz ?? cells.frequency;
    const bPeakT = series.bPeakT ?? cells.b ?? (cells.j && cells.j + MU0_H_PER_M * (cells.h ?? 0));
    const blank = (['duty', 'axisRatio', 'temperature'] as const).find(
      (quantity) =>
        cells[quantity] === undefined && found.get(quantity)?.textAt?.(row) !== undefined,
    );
    if (frequencyHz === 0) skipped.add(row, 'at 0 Hz there is no loss per second', true);
    else if (losses.length > 0 && given.length === 0) {
      skipped.addCell(row, series.losses[0], (series.frequencyHz ?? series.bPeakT) !== undefined);
    } else if (frequencyHz === undefined) skipped.addCell(row, found.get('frequency'));
    else if (bPeakT === undefined) skipped.addCell(row, found.get('b') ?? found.get('j'));
    else if (blank !== undefined) skipped.addCell(row, found.get(blank));
    else if (Math.min(frequencyHz, bPeakT, ...given.map(({ values }) => values[row])) <= 0) {
      skipped.add(row, 'a frequency, flux density or loss that is not above zero', bPeakT === 0);
    } else if (Math.abs(cells.bias ?? 0) > LARGEST_STRAY_BIAS_SHARE * (cells.h ?? 0)) {
      skipped.add(row, 'measured under a DC bias');
    } else {
      const lossIn = (dimension: string): number | undefined =>
        given.find(({ unit }) => unit?.dimension === dimension)?.values[row];
      const where = `${place}, ${table.rowWord} ${table.rowNumber(row)}`;
      const point: TablePoint = {
        frequencyHz,
        bPeakT,
        temperatureC: fixedC ?? cells.temperature,
        ...dutiesOf(cells, where),
        ...axisRatioOf(cells.axisRatio ?? fixedRatio, where),
        jPeakT: cells.j,
        hPeakAPerM: cells.h,
        lossWPerKg: lossIn('lossPerKg'),
        lossWPerM3: lossIn('lossPerM3'),
        lossUncertaintyWPerKg: cells.uncertainty,
        formFactor: cells.formFactor,
      };
      return [point];
    }
    return [];
  };
}

function axisRatioOf(axisRatio: number | undefined, place: string): Pick<TablePoint, 'axisRatio'> {
  if (axisRatio === undefined) return {};
  if (axisRatio >= 0 && axisRatio <= 1) return { axisRatio };
  throw new InputError(
    `${place}: an axis ratio of ${rounded(axisRatio)} is no minor axis over a major one. Give 0 for alternating flux up to 1 for a circle, or head the column [%].`,
  );
}

/** MagNet marks a sine with −1, and gives a triangle two shares that add up to 1. */
function dutiesOf({ duty, fallDuty }: Row, place: string): Pick<LossPoint, 'duty' | 'fallDuty'> {
  if (duty === undefined || duty === -1) return {};
  const flat = 1 - duty - (fallDuty ?? 1 - duty);
  if (duty > 0 && duty < 1 && flat > -1e-6 && (fallDuty ?? 1) > 0) {
    return flat > 1e-6 ? { duty, fallDuty } : { duty };
  }
  throw new InputError(
    `${place}: a duty of ${rounded(duty)}${fallDuty === undefined ? '' : ` and ${rounded(fallDuty)}`} does not fit in a period. Give shares between 0 and 1, head the column [%], or write -1 for a sine.`,
  );
}

/** A value that stands only beside the first row of its group, as merged cells leave it. */
function filledDown(values: Float64Array): Float64Array {
  const given = values.filter((value) => !Number.isNaN(value));
  const isSparse =
    given.length <= values.length / 2 && given.every((value, i) => value !== given[i - 1]);
  let last = NaN;
  return isSparse ? values.map((value) => (last = Number.isNaN(value) ? last : value)) : values;
}
