import { writeCsv } from '../../src/formats/csv-writer.js';
import type { LossPoint } from '../../src/material-data.js';
import type { FitError } from '../../src/models/loss/fitted.js';
import { fitErrorOf } from '../../src/models/loss/points.js';
import type { Prediction } from '../../src/models/loss/predict.js';
import { type Column, formatTable } from '../table.js';
import { LOSS_PARTS, OPERATING_COLUMNS } from './columns.js';

/** `errorPercent` is against the loss that the table of points holds itself. */
type Row = Prediction & { errorPercent?: number };

export function checkedAgainst(prediction: Prediction, measured: LossPoint): Row {
  const ratio = (['lossWPerKg', 'lossWPerM3'] as const)
    .map((key) => (prediction[key] ?? NaN) / (measured[key] ?? NaN))
    .find(Number.isFinite);
  return ratio === undefined ? prediction : { ...prediction, errorPercent: 100 * (ratio - 1) };
}

export function errorOf(rows: readonly Row[]): FitError | undefined {
  const percents = rows.flatMap(({ errorPercent }) => errorPercent ?? []);
  return percents.length > 0 ? fitErrorOf(percents.map((percent) => percent / 100)) : undefined;
}

export function predictionTable(rows: readonly Row[]): string {
  const isPerKg = rows.some(({ lossWPerKg }) => lossWPerKg !== undefined);
  const partColumns = LOSS_PARTS.map((part): Column<Row> => ({
    heading: part[0].toUpperCase() + part.slice(1),
    unit: isPerKg ? 'W/kg' : 'W/m3',
    value: (row) => (isPerKg ? row.partsWPerKg : row.partsWPerM3)?.[part],
  }));
  return formatTable<Row>(
    [
      ...OPERATING_COLUMNS,
      { heading: 'Minor loops', value: (row) => row.minorLoops },
      { heading: 'Loss', unit: 'W/kg', value: (row) => row.lossWPerKg },
      { heading: 'Loss', unit: 'W/m3', value: (row) => row.lossWPerM3 },
      ...partColumns,
      { heading: 'Error', unit: '%', value: (row) => row.errorPercent, digits: 3 },
      { heading: 'Note', value: (row) => (row.extrapolated ? 'extrapolated' : undefined) },
    ],
    rows,
  );
}

export function predictionCsv(rows: readonly Row[]): string {
  const flat = rows.map(({ partsWPerKg, partsWPerM3, warnings, ...row }) => {
    const cells: Record<string, string | number | boolean | undefined> = { ...row };
    for (const part of LOSS_PARTS) cells[`${part}WPerKg`] = partsWPerKg?.[part];
    for (const part of LOSS_PARTS) cells[`${part}WPerM3`] = partsWPerM3?.[part];
    cells.warnings = warnings.join(' ');
    return cells;
  });
  const header = [...new Set(flat.flatMap(Object.keys))].filter((key) =>
    flat.some((cells) => cells[key] !== undefined),
  );
  return writeCsv(
    header,
    flat.map((cells) => header.map((key) => cells[key])),
  );
}
