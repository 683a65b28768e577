import { headingOf } from '../headings/heading.js';
import { Grid } from './grid.js';

const MOST_QUANTITIES = 12;
const FEWEST_UNNAMED_SAMPLES = 32;

/** The grid with rows for columns, if it lists each quantity or channel along a row. */
export function transposedIfByRow(grid: Grid): Grid | undefined {
  if (grid.rowCount > 10 * MOST_QUANTITIES) return undefined;
  const isNumberAt = (row: number, column: number): boolean =>
    !Number.isNaN(grid.numberAt(row, column));
  const rows = Array.from({ length: grid.rowCount }, (_, row) => row).filter(
    (row) => isNumberAt(row, 1) && isNumberAt(row, 2),
  );
  const quantities = rows.map((row) => headingOf(grid.textAt(row, 0) ?? '').quantity);
  const isNamed = !quantities.includes(undefined) && new Set(quantities).size >= 2;
  const isBare =
    rows.every(
      (row) =>
        grid.widthAt(row) >= FEWEST_UNNAMED_SAMPLES && isNumberAt(row, grid.widthAt(row) - 1),
    ) && grid.textAt(rows[0] - 1, 1) === undefined;
  if (rows.length < 2 || rows.length > MOST_QUANTITIES || !(isNamed || isBare)) return undefined;

  const turned = new Grid(grid.name, 'column');
  for (let column = 0; column < grid.columnCount; column++) {
    rows.forEach((row, index) => {
      const text = grid.textAt(row, column);
      if (isNumberAt(row, column)) turned.setNumber(column, index, grid.numberAt(row, column));
      if (text !== undefined) turned.setText(column, index, text);
    });
  }
  return turned;
}
