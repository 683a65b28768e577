import { LISTED_HARMONICS } from '../../../protocols/field/predict-field.js';
import type { LossPart } from '../../../src/models/loss/model.js';
import type { HarmonicLoss } from '../../../src/models/rotational/predict.js';
import { type Column, formatTable } from '../../table.js';
import { LOSS_PARTS, OPERATING_COLUMNS } from '../columns.js';
import type { Row } from './loci.js';

export function partColumns<Of>(
  unit: string,
  lossOf: (row: Of, part: LossPart) => number | undefined,
): Column<Of>[] {
  return LOSS_PARTS.map((part) => ({
    heading: part[0].toUpperCase() + part.slice(1),
    unit,
    value: (row) => lossOf(row, part),
  }));
}

/** The indices of the largest losses, in their own order. */
export function largestOf(losses: readonly number[], count = LISTED_HARMONICS): number[] {
  return [...losses.keys()]
    .filter((i) => losses[i] > 0)
    .sort((a, b) => losses[b] - losses[a])
    .slice(0, count)
    .sort((a, b) => a - b);
}

export function lociTable(rows: readonly Row[]): string {
  const isPerKg = rows.some(({ lossWPerKg }) => lossWPerKg !== undefined);
  return formatTable<Row>(
    [
      { heading: 'Locus', value: (row) => row.name },
      ...OPERATING_COLUMNS,
      { heading: 'Axis ratio', value: (row) => row.axisRatio, decimals: 3 },
      { heading: 'Loss', unit: 'W/kg', value: (row) => row.lossWPerKg },
      { heading: 'Loss', unit: 'W/m3', value: (row) => row.lossWPerM3 },
      ...partColumns<Row>(
        isPerKg ? 'W/kg' : 'W/m3',
        (row, part) => (isPerKg ? row.partsWPerKg : row.partsWPerM3)?.[part],
      ),
      { heading: 'Error', unit: '%', value: (row) => row.errorPercent, decimals: 2 },
      { heading: 'Note', value: (row) => (row.extrapolated ? 'extrapolated' : undefined) },
    ],
    rows,
  );
}

export function harmonicsTable({ name, harmonics, ...total }: Row, count?: number): string {
  if (harmonics === undefined || count === 0) return '';
  const lossOf = ({ lossWPerKg, lossWPerM3 }: Partial<HarmonicLoss>): number =>
    lossWPerKg ?? lossWPerM3 ?? 0;
  const table = formatTable<HarmonicLoss>(
    [
      { heading: 'Order', value: (harmonic) => harmonic.order },
      { heading: 'f', unit: 'Hz', value: (harmonic) => harmonic.frequencyHz },
      { heading: 'Major axis', unit: 'T', value: (harmonic) => harmonic.bPeakT },
      { heading: 'Axis ratio', value: (harmonic) => harmonic.axisRatio, decimals: 3 },
      { heading: 'Loss', unit: total.lossWPerKg === undefined ? 'W/m3' : 'W/kg', value: lossOf },
      { heading: 'Share', unit: '%', value: (h) => (100 * lossOf(h)) / lossOf(total), decimals: 2 },
    ],
    largestOf(harmonics.map(lossOf), count).map((index) => harmonics[index]),
  );
  return `The harmonics with the most loss${name === undefined ? '' : ` in ${name}`}\n${table}`;
}
