import type { ColumnSummary, FileSummary } from '../../protocols/inputs/describe-file.js';
import type { FilePoint } from '../../src/analysis/files/file-points.js';
import type { MagnetisationCurve } from '../../src/material-data.js';
import { type Column, formatTable } from '../table.js';

type Row = FilePoint & { file: string };

// Every column has a unit or a dash, so that `fit` can read the printed table too.
const POINT_COLUMNS: Column<Row>[] = [
  { heading: 'Locus', unit: '-', value: (row) => row.label },
  { heading: 'f', unit: 'Hz', value: (row) => row.frequencyHz, digits: 5 },
  { heading: 'Temp', unit: '°C', value: (row) => row.temperatureC },
  { heading: 'Shape', unit: '-', value: (row) => row.shape },
  { heading: 'Duty', unit: '-', value: (row) => row.duty },
  { heading: 'Fall duty', unit: '-', value: (row) => row.fallDuty },
  { heading: 'Axis ratio', unit: '-', value: (row) => row.axisRatio, decimals: 3 },
  {
    heading: 'Angle',
    unit: 'deg',
    value: ({ angleDeg }) => angleDeg && Number(angleDeg.toFixed(1)),
    decimals: 1,
  },
  { heading: 'Sense', unit: '-', value: (row) => row.sense },
  { heading: 'B', unit: 'T', value: (row) => row.bPeakT, digits: 5 },
  { heading: 'J', unit: 'T', value: (row) => row.jPeakT, digits: 5 },
  { heading: 'H', unit: 'A/m', value: (row) => row.hPeakAPerM },
  { heading: 'Bias', unit: 'A/m', value: (row) => row.biasAPerM },
  { heading: 'Loss', unit: 'W/kg', value: (row) => row.lossWPerKg, digits: 5 },
  { heading: 'Uncertainty', unit: 'W/kg', value: (row) => row.lossUncertaintyWPerKg, digits: 2 },
  {
    heading: 'Loss',
    unit: 'W/m³',
    value: (row) => (row.lossWPerKg === undefined ? row.lossWPerM3 : undefined),
    digits: 5,
  },
  { heading: 'Clockwise', unit: 'W/kg', value: (row) => row.lossClockwiseWPerKg, digits: 5 },
  {
    heading: 'Counter-clockwise',
    unit: 'W/kg',
    value: (row) => row.lossCounterClockwiseWPerKg,
    digits: 5,
  },
  { heading: 'Energy', unit: 'J/m³', value: (row) => row.energyJPerM3, digits: 5 },
  {
    heading: 'Energy',
    unit: 'mJ/kg',
    value: ({ frequencyHz, energyJPerKg }) =>
      frequencyHz || energyJPerKg === undefined ? undefined : 1e3 * energyJPerKg,
    digits: 5,
  },
  { heading: 'Lag', unit: 'deg', value: (row) => row.lagDeg, decimals: 2 },
  { heading: 'Hc', unit: 'A/m', value: (row) => row.coercivityAPerM },
  { heading: 'Jr', unit: 'T', value: (row) => row.remanenceT },
  { heading: 'µr', unit: '-', value: (row) => row.relativePermeability },
  { heading: 'Form factor', unit: '-', value: (row) => row.formFactor, digits: 5 },
  {
    heading: 'THD',
    unit: '%',
    value: ({ thdPercent }) => thdPercent && Number(thdPercent.toFixed(2)),
    digits: 2,
  },
  {
    heading: 'Converged',
    unit: '-',
    value: ({ converged }) => (converged === undefined ? undefined : converged ? 'yes' : 'no'),
  },
];

const SUMMARY_COLUMNS: Column<ColumnSummary>[] = [
  { heading: 'Column', value: ({ position }) => position },
  { heading: 'Name', value: ({ name }) => name },
  { heading: 'Taken for', value: ({ quantity }) => quantity },
  { heading: 'Unit', value: ({ unit }) => unit },
  { heading: 'First', value: ({ first }) => first, digits: 6 },
  { heading: 'Last', value: ({ last }) => last, digits: 6 },
  { heading: 'Min', value: ({ min }) => min, digits: 6 },
  { heading: 'Max', value: ({ max }) => max, digits: 6 },
];

export function formatPoints(rows: readonly Row[], namesFiles: boolean): string {
  const file: Column<Row> = { heading: 'File', unit: '-', value: (row) => row.file };
  return formatTable(namesFiles ? [file, ...POINT_COLUMNS] : POINT_COLUMNS, rows);
}

export function formatCurve({ frequencyHz, hAPerM, bT }: MagnetisationCurve): string {
  const table = formatTable<number>(
    [
      { heading: 'H', unit: 'A/m', value: (i) => hAPerM[i], digits: 5 },
      { heading: 'B', unit: 'T', value: (i) => bT[i], digits: 5 },
    ],
    [...hAPerM.keys()],
  );
  return `Magnetisation curve${frequencyHz ? ` at ${frequencyHz} Hz` : ''}\n${table}`;
}

export function formatSummary({ layout, tables }: FileSummary): string {
  return tables
    .map(({ place, rowCount, intervalS, columns }) => {
      const title = `${place}: ${layout}, ${rowCount} rows${intervalS ? `, ${intervalS} s apart` : ''}`;
      return `${title}\n${formatTable(SUMMARY_COLUMNS, columns)}`;
    })
    .join('\n\n');
}
