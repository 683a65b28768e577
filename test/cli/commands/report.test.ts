import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { readSheet } from 'read-excel-file/node';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { MU0_H_PER_M } from '../../../src/constants.js';
import { writeTest } from '../../support/bench.js';
import { fluxbench, scratchFolder } from '../../support/cli.js';
import { expectWithinPercent } from '../../support/close.js';
import { needShared, projectPath } from '../../support/needs.js';
import { columnOf, linesOf, numberOf, tableOf, textOf } from '../../support/report.js';

const NAME = '=1+1 <script>alert("x")</script>';

async function written(extension: string, ...args: string[]): Promise<string> {
  const out = join(scratchFolder(), `out.${extension}`);
  const { status, stderr } = await fluxbench('report', ...args, '--out', out);
  expect(status, stderr).toBe(0);
  return out;
}

async function pageOn(...args: string[]): Promise<string> {
  const page = readFileSync(await written('html', ...args), 'utf8');
  expect(page).not.toMatch(/<script|<link|<img|url\(|href="(?!#)|NaN|undefined|Infinity/);
  return page;
}

function rowsOf(csv: string): Record<string, string>[] {
  const [header, ...rows] = readFileSync(csv, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  return rows.map((row) => Object.fromEntries(header.map((key, i) => [key, row[i]])));
}

describe('a run', () => {
  const folder = mkdtempSync(join(tmpdir(), 'fluxbench-'));
  const [run, record] = [join(folder, 'run'), join(folder, 'record.json')];
  afterAll(() => rmSync(folder, { recursive: true }));
  beforeAll(async () => {
    const file = writeTest(folder, {
      example: 'epstein',
      options: { converters: { currentGainErrorPercent: 1 } },
      specimen: { name: NAME, notes: '@SUM(A1)\n</dd><b>' },
      protocol: {
        frequenciesHz: [50, 60],
        bPeakT: undefined,
        jPeakT: [1, 1.5],
        control: undefined,
        samplesPerPeriod: 256,
        demagnetisation: { enabled: false },
        conformity: { method: 'iec-60404-2', grade: 'M150-35A', ambientC: 25 },
      },
    });
    expect((await fluxbench('run', file, '--out', run)).status).toBe(0);
    expect((await fluxbench('calibrate', 'channels', file, '--out', record)).status).toBe(0);
  }, 120_000);

  test("is reported with analyze's figures, its verdicts, and its name as text", async () => {
    const page = await pageOn(run, '--detail', 'Customer=A=B & Co');
    const { points } = (await fluxbench('analyze', run, '--json')).json();
    const results = tableOf(page, /Peaks and loss/);
    expect(results).toHaveLength(5);
    columnOf(results, 'Loss W/kg').forEach((loss, i) => {
      const uncertainty = numberOf(columnOf(results, 'Loss W/kg', 1)[i]);
      expectWithinPercent(uncertainty, points[i].lossUncertaintyWPerKg, 5);
      expect(Math.abs(numberOf(loss) - points[i].lossWPerKg)).toBeLessThan(uncertainty / 19);
    });
    expect(columnOf(results, 'Grade')).toEqual(['', 'fail', '', '']);
    expect(tableOf(page, /Requirements/)).toEqual(
      expect.arrayContaining([
        ['Temperature of (23 ± 5) °C', '25 °C', 'met'],
        ['Demagnetised first', '', 'not met'],
      ]),
    );
    expectWithinPercent(Math.max(...linesOf(page, /Loops \(50 Hz/)[1].y), 1.5, 0.3);
    const text = textOf(page);
    for (const words of [
      NAME,
      '</dd><b>',
      'Customer A=B & Co',
      'Simulated bench.',
      'Grade M150-35A: loss fails',
      'IEC 60404-2: not met',
      'No calibration was applied',
      'Typical limits of error stand in',
    ])
      expect(text).toContain(words);
    expect(text).not.toMatch(/Unfinished|Incomplete/);
    expect(text).not.toContain(folder);
  });

  test('lists no calibration that was left out as unfit', async () => {
    const other = join(scratchFolder(), 'other.json');
    writeFileSync(other, readFileSync(record, 'utf8').replace(/"input": 1\b/, '"input": 5'));
    expect(textOf(await pageOn(run, '--calibration', other))).toMatch(
      /is not applied.*No calibration was applied/,
    );
  });

  test('shows what a later calibration corrects, beside the uncorrected loss', async () => {
    const page = await pageOn(run, '--calibration', record);
    const corrections = tableOf(page, /each correction/);
    const [before, gain, after] = ['Uncorrected W/kg', 'Gain %', 'Result W/kg'].map((heading) =>
      numberOf(columnOf(corrections, heading)[0]),
    );
    expect(gain).toBeCloseTo(-1, 1);
    expectWithinPercent(after, before / 1.01, 0.1);
    expect(textOf(page)).toContain('recomputed from the raw voltages with record.json');

    const budget = tableOf(page, /The budget of point 2/);
    const [expanded, factor, combined, ...terms] = columnOf(budget, 'Loss %')
      .map((text) => numberOf(text) || 0)
      .reverse();
    expectWithinPercent(Math.hypot(...terms), combined, 1);
    expectWithinPercent(factor * combined, expanded, 5);
  });

  test('that was cut off, or has a damaged waveform, says so', async () => {
    const cut = join(scratchFolder(), 'cut');
    cpSync(run, cut, { recursive: true });
    const lines = readFileSync(join(cut, 'journal.jsonl'), 'utf8').split('\n');
    const points = lines.flatMap((line, i) => (line.includes('"type":"point"') ? i : []));
    writeFileSync(join(cut, 'waveforms', JSON.parse(lines[points[0]]).waveform), 'damaged');
    const damaged = textOf(await pageOn(cut));
    expect(damaged).toMatch(/Incomplete run\. The run holds 3 of its 4 points.*is lost: cut/);

    writeFileSync(join(cut, 'journal.jsonl'), `${lines.slice(0, points[0]).join('\n')}\n`);
    expect(textOf(await pageOn(cut))).toMatch(
      /Unfinished run\. The run holds 0 of its 4 points.*not judged.*No point was measured/,
    );
  });

  test('exports results that analyze reads back, and waveforms whose area is the loss', async () => {
    const waveforms = join(scratchFolder(), 'waveforms.csv');
    const csv = await written('csv', run, '--waveforms', waveforms);
    const [, point] = rowsOf(csv);
    expect(point).toMatchObject({
      point: '2',
      passesGrade: 'false',
      conforms: 'false',
      simulated: 'true',
    });
    expect((await fluxbench('analyze', csv, '--json')).json().points[1].lossWPerKg).toBe(
      Number(point.lossWPerKg),
    );

    const samples = rowsOf(waveforms).filter((row) => row.point === '2');
    const area = samples.reduce((sum, { hAPerM, bT }, i) => {
      const before = samples.at(i - 1)!;
      return (
        sum + ((Number(hAPerM) + Number(before.hAPerM)) / 2) * (Number(bT) - Number(before.bT))
      );
    }, 0);
    expectWithinPercent((area * 50) / 7600, Number(point.lossWPerKg), 0.05);
    expectWithinPercent(Number(samples[1].timeS) * samples.length, 1 / 50, 1e-6);
  });

  test('exports a workbook in which numbers are numbers, and no text is a formula', async () => {
    const path = await written('xlsx', run);
    const [header, first] = await readSheet(path, 'Points');
    expect(first[header.indexOf('frequencyHz')]).toBe(50);
    expect(await readSheet(path, 'About')).toContainEqual(['Test report', NAME]);
    expect((await readSheet(path, 'Budget')).flat()).toContain('typical');
    expect(
      (await fluxbench('analyze', path, '--sheet', 'Points', '--json')).json().points,
    ).toHaveLength(4);
    const parts = Object.values(unzipSync(readFileSync(path))).map((bytes) => strFromU8(bytes));
    expect(parts.join('')).not.toMatch(/<f[ >]|<script/);
  });

  test.each([
    [['--out', 'report.pdf'], /must end in \.html.*print the report/],
    [[], /Name the file to write/],
    [['--out', 'a.csv', '--waveforms', 'a.csv'], /named twice/],
    [['--out', 'run/results.csv', '--force'], /is an input/],
    [['--out', 'a.html', '--density-kg-per-m3', '7000'], /its own specimen, density and shunt/],
    [['--out', 'a.html', '--detail', 'Acme'], /Give a label and a text/],
    [['test.yaml', '--out', 'a.html'], /is a test file, not something to report/],
    [['record.json', '--out', 'a.html'], /is a calibration record/],
    [['run/run.json', '--out', 'a.html'], /Name its folder/],
    [['absent.csv', '--out', 'a.html'], /does not exist/],
  ])('with %j is refused', async (args, message) => {
    const { status, stderr } = await fluxbench(
      'report',
      run,
      ...args.map((arg) => (arg.includes('.') ? join(folder, arg) : arg)),
    );
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
    expect(existsSync(join(folder, 'a.html'))).toBe(false);
  });
});

test('a rotational run is plotted in both senses', async () => {
  const folder = scratchFolder();
  const [file, run] = [join(folder, 'test.yaml'), join(folder, 'run')];
  const example = parse(readFileSync(projectPath('examples/rotational.yaml'), 'utf8'));
  const protocol = {
    frequenciesHz: [50],
    bPeakT: [0.8],
    axisRatios: [0.33],
    samplesPerPeriod: 512,
    demagnetisation: { enabled: false },
  };
  writeFileSync(file, stringify({ ...example, protocol }));
  await fluxbench('run', file, '--out', run);
  const page = await pageOn(run);
  const loci = linesOf(page, /Loci of B \(50 Hz, axis ratio 0.33\)/);
  const areas = loci.map(({ x, y }) =>
    x.reduce((sum, bx, i) => sum + (x.at(i - 1)! * y[i] - bx * y.at(i - 1)!) / 2, 0),
  );
  expect(loci.map(({ isDashed }) => isDashed)).toEqual([false, true]);
  expectWithinPercent(areas[0], Math.PI * 0.33 * 0.8 ** 2, 1);
  expectWithinPercent(areas[1], -Math.PI * 0.33 * 0.8 ** 2, 1);
});

describe('data files', () => {
  function fileWith(name: string, header: string, rows: number[][]): string {
    const path = join(scratchFolder(), name);
    writeFileSync(path, [header, ...rows].join('\n'));
    return path;
  }
  const table = (name: string) =>
    fileWith(name, 'f (Hz),B (T),loss (W/kg)', [
      [50, 1, 1.05],
      [50, 1.5, 2.35],
    ]);

  test("of a commercial tester give its own figures, and the sheet's classical loss", async (context) => {
    const files = ['results-by-frequency', 'dc-loop'].map((name) =>
      needShared(context, `data/no20-stator/${name}.xlsx`),
    );
    const page = await pageOn(...files, '--thickness-mm', '0.2', '--resistivity-ohm-m', '59e-8');
    expect(tableOf(page, /from results-by-frequency/)).toHaveLength(1 + 97);
    const loop = tableOf(page, /from dc-loop/);
    expect([columnOf(loop, 'Hc A/m'), columnOf(loop, 'Jr T')]).toEqual([['55.97'], ['0.3513']]);
    const parts = tableOf(page, /parts of the loss/);
    const [f, b, classical] = ['f Hz', 'B peak T', 'Classical W/kg'].map((heading) =>
      numberOf(columnOf(parts, heading)[3]),
    );
    expectWithinPercent(classical, (Math.PI * 0.2e-3 * f * b) ** 2 / (6 * 59e-8 * 7600), 1);
    expect(page).not.toContain('no20-stator');
  });

  test('keep their digits, and their names as text', async () => {
    const files = [table('=a.csv'), table('b.csv')];
    expect(columnOf(tableOf(await pageOn(...files), /from b.csv/), 'Loss W/kg')).toEqual([
      '1.05',
      '2.35',
    ]);
    expect(rowsOf(await written('csv', ...files)).map(({ file }) => file)).toEqual([
      "'=a.csv",
      "'=a.csv",
      'b.csv',
      'b.csv',
    ]);
  });

  test('with two axes give round loci and their lag', async () => {
    const rows = Array.from({ length: 600 }, (_, i) => {
      const [turn, lag] = [(2 * Math.PI * i) / 200, Math.PI / 9];
      return [
        i / 1e4,
        1.2 * Math.cos(turn),
        1.2 * Math.sin(turn),
        150 * Math.cos(turn + lag),
        150 * Math.sin(turn + lag),
      ];
    });
    const page = await pageOn(
      fileWith('circle.csv', 't (s),Bx (T),By (T),Hx (A/m),Hy (A/m)', rows),
    );
    const [{ x, y }] = linesOf(page, /Loci of H/);
    x.forEach((value, i) => expectWithinPercent(Math.hypot(value, y[i]), 150, 0.5));
    linesOf(page, /B lags H/)[0].y.forEach((lagDeg) => expectWithinPercent(lagDeg, 20, 0.5));
  });

  test('never replace a file unasked, and write nothing where one output is refused', async () => {
    const [input, out] = [table('a.csv'), table('kept.html')];
    expect((await fluxbench('report', input, '--out', out)).stderr).toMatch(/already exists/);
    const { status, stderr } = await fluxbench(
      'report',
      input,
      '--out',
      out,
      '--force',
      '--waveforms',
      `${out}.csv`,
    );
    expect([status, stderr]).toEqual([2, expect.stringMatching(/holds no waveforms/)]);
    expect(readFileSync(out, 'utf8')).toMatch(/^f \(Hz\)/);
    expect((await fluxbench('report', input, '--out', out, '--force')).status).toBe(0);
    expect(readFileSync(out, 'utf8')).toMatch(/^<!doctype html>/);
  });
});

test('a simulation, or its result, is plotted with the profile of the closed form', async () => {
  const [file, result] = ['sheet.yaml', 'sheet.json'].map((name) => join(scratchFolder(), name));
  writeFileSync(
    file,
    'sheet: { thicknessMm: 0.5, conductivitySPerM: 2e6 }\nmaterial: { model: linear, relativePermeability: 5000 }\nfrequenciesHz: [2000]\nbPeakT: [0.5]',
  );
  await fluxbench('simulate', file, '--out', result);
  const page = await pageOn(file);
  expect(textOf(await pageOn(result))).toBe(textOf(page));

  const perMm = Math.sqrt(Math.PI * 2000 * 5000 * MU0_H_PER_M * 2e6) / 1000;
  const size = (mm: number, sign: number) =>
    Math.sqrt(Math.cosh(2 * perMm * mm) + sign * Math.cos(2 * perMm * mm));
  const [{ x, y }] = linesOf(page, /Peak flux density/);
  x.forEach((depthMm, i) =>
    expectWithinPercent(
      y[i],
      (0.5 * Math.SQRT2 * perMm * 0.25 * size(0.25 - depthMm, 1)) / size(0.25, -1),
      1.5,
    ),
  );
  const several = textOf(
    await pageOn(result, projectPath('examples/data/m250-35a/catalogue.csv'), '--title', 'Both'),
  );
  expect(several).toMatch(/Simulation Both Subject sheet.*Material report/);
});
