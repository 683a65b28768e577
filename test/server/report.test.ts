import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { columnOf, tableOf, textOf } from '../support/report.js';
import { put, useApp } from './support/app.js';

const app = useApp();

test('an uploaded file is reported as it is to be read, into a new file under reports/', async () => {
  put(join(app.root, 'uploads/steel.csv'), 'B (T),loss (W/kg)\n1,1.05\n1.5,2.35');
  const request = { paths: ['uploads/steel.csv'], reading: { frequencyHz: 60 } };
  const details = [{ label: 'Customer', value: 'Acme' }];
  const { path } = await app.page.ask('report', { ...request, details });
  const page = readFileSync(join(app.root, path), 'utf8');
  expect(path).toBe('reports/steel.html');
  expect(columnOf(tableOf(page, /Results/), 'f Hz')).toEqual(['60', '60']);
  expect(textOf(page)).toContain('Customer Acme');
  expect(page).not.toContain(app.root);

  const paths = [];
  for (const format of ['html', 'csv', 'xlsx'] as const)
    paths.push((await app.page.ask('report', { ...request, format })).path);
  expect(paths).toEqual(['reports/steel-2.html', 'reports/steel.csv', 'reports/steel.xlsx']);
  await expect(app.page.ask('report', { ...request, format: 'waveforms' })).rejects.toThrow(
    /holds no waveforms/,
  );
  await expect(app.page.ask('report', {})).rejects.toThrow(/nothing to report/);
});
