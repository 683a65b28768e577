import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { resultsOf } from '../../../../src/analysis/files/file-points.js';
import { contentOf } from '../../../../src/formats/meaning/content.js';
import { type ReadingOptions, startReading } from '../../../../src/formats/options.js';
import { readTables } from '../../../../src/formats/read-tables.js';
import { scratchFolder } from '../../../support/cli.js';

type Content = string | Uint8Array;
export type Cell = string | number | undefined;

export async function tablesIn(content: Content, options: ReadingOptions = {}, name = 'data.csv') {
  const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
  const reading = startReading(name, options);
  return { reading, ...(await readTables({ sizeBytes: bytes.length, pieces: [bytes] }, reading)) };
}

/** Reads and analyses a file in memory. */
export async function analyzed(content: Content, options: ReadingOptions = {}, name?: string) {
  const { reading, ...file } = await tablesIn(content, options, name);
  const found = contentOf(file, reading);
  const densityKgPerM3 = options.geometry?.densityKgPerM3 ?? found.material.densityKgPerM3;
  const results = resultsOf(found, { densityKgPerM3, ...options }, reading.notes);
  return {
    ...found,
    layout: file.layout,
    points: results.map(({ point }) => point),
    notes: reading.notes.join('\n'),
    warnings: [...reading.warnings, ...results.flatMap(({ point }) => point.warnings)].join('\n'),
  };
}

/** Writes files into a new scratch folder, and returns their paths. */
export function saved(files: Record<string, Content>): string[] {
  const folder = scratchFolder();
  return Object.entries(files).map(([name, content]) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  });
}

export function lines(count: number, lineAt: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => `${lineAt(index)}\n`).join('');
}

export function workbook(sheets: Record<string, Cell[][] | string>): Uint8Array {
  const names = Object.keys(sheets);
  const letters = (column: number) =>
    (column < 26 ? '' : 'A') + String.fromCharCode(65 + (column % 26));
  const cell = (value: Cell, at: string) =>
    typeof value === 'string'
      ? `<c r="${at}" t="inlineStr"><is><t>${value}</t></is></c>`
      : value === undefined
        ? ''
        : `<c r="${at}"><v>${value}</v></c>`;
  const rowsOf = (rows: Cell[][]) =>
    rows
      .map(
        (cells, row) =>
          `<row r="${row + 1}">${cells.map((value, column) => cell(value, `${letters(column)}${row + 1}`)).join('')}</row>`,
      )
      .join('');
  const office = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const parts = {
    'xl/workbook.xml': `<workbook xmlns:r="${office}"><sheets>${names.map((name, i) => `<sheet name="${name}" sheetId="${i + 1}" r:id="r${i}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${names.map((_, i) => `<Relationship Id="r${i}" Type="${office}/worksheet" Target="worksheets/s${i}.xml"/>`).join('')}</Relationships>`,
    ...Object.fromEntries(
      Object.values(sheets).map((rows, i) => [
        `xl/worksheets/s${i}.xml`,
        `<worksheet><sheetData>${typeof rows === 'string' ? rows : rowsOf(rows)}</sheetData></worksheet>`,
      ]),
    ),
  };
  return zipSync(
    Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)])),
    { mtime: '2024-01-01' },
  );
}
