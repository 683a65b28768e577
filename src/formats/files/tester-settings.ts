import type { Grid } from '../grid/grid.js';

export const TESTER_LAYOUT = "commercial tester's workbook";

const SEARCHED_ROWS = 100;

/** The tester's sheet of settings, as lines of "name = value". Undefined for any other sheet. */
export function testerSettings(grid: Grid): string[] | undefined {
  const rows = Array.from({ length: SEARCHED_ROWS }, (_, row) => grid.cellsAt(row)).filter(
    (cells) => cells.length > 0,
  );
  const under = (key: RegExp): string[] => {
    const at = rows.findIndex((cells) => cells.some((cell) => key.test(cell)));
    if (at < 0) return [];
    return rows[at].map((name, column) => `${name} = ${rows.at(at + 1)?.at(column) ?? ''}`);
  };
  const [coils, specimen] = [under(/^magnetic length/i), under(/^stacking factor/i)];
  if (coils.length === 0 || specimen.length === 0 || rows.length > 30) return undefined;
  return [...specimen.map((line) => line.replace(/^name =/i, 'Material =')), ...coils];
}
