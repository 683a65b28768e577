export interface Column<Row> {
  heading: string;
  unit?: string;
  value: (row: Row) => number | string | undefined;
  /** Significant figures; 4 unless given. */
  digits?: number;
  /** A fixed number of decimals, in place of `digits`. */
  decimals?: number;
}

/** An aligned table with numbers to the right. A column with no value in any row is left out. */
export function formatTable<Row>(columns: readonly Column<Row>[], rows: readonly Row[]): string {
  const filled = columns.filter(({ value }) => rows.some((row) => value(row) !== undefined));
  const hasUnits = filled.some(({ unit }) => unit !== undefined);
  const texts = filled.map(({ heading, unit = '', value, digits = 4, decimals }) => {
    const values = rows.map(value);
    const cells = [
      heading,
      ...(hasUnits ? [unit] : []),
      ...values.map((cell) => formatCell(cell, digits, decimals)),
    ];
    const width = cells.reduce((widest, cell) => Math.max(widest, cell.length), 0);
    const isNumeric = values.some((cell) => typeof cell === 'number');
    return cells.map((cell) => (isNumeric ? cell.padStart(width) : cell.padEnd(width)));
  });
  return (texts.at(0) ?? [])
    .map((_, line) =>
      texts
        .map((cells) => cells[line])
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

function formatCell(value: number | string | undefined, digits: number, decimals?: number): string {
  if (typeof value !== 'number') return value ?? '-';
  if (decimals !== undefined) return value.toFixed(decimals);
  if (Number.isInteger(value) || Math.abs(value) >= 10 ** (digits - 1)) return value.toFixed(0);
  return value.toPrecision(digits);
}

export function wrapped(text: string): string {
  return text.replace(/(?=.{101})(.{1,100}) /g, '$1\n');
}
