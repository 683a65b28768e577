import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import type { ReadingOptions } from '../../../../src/formats/options.js';
import { expectWithinPercent } from '../../../support/close.js';
import { projectPath } from '../../../support/needs.js';
import { benchSignals, CORE, SHUNT_OHM } from '../support/bench-signals.js';
import { analyzed, lines, workbook } from '../support/files.js';

const bench = benchSignals({ samplesPerPeriod: 1 / (49.87 * 1e-4), periods: 2.6 });
const SETUP = { geometry: CORE, shuntOhm: SHUNT_OHM };
const rows = (
  rowOf: (t: number, shunt: number, secondary: number, i: number) => unknown[],
  separator = ',',
) =>
  lines(bench.shuntV.length, (i) =>
    rowOf(i * 1e-4, bench.shuntV[i], bench.secondaryV[i], i)
      .map((cell) => (typeof cell === 'number' ? Number(cell.toPrecision(7)) : cell))
      .join(separator),
  );
const plain = rows((t, a, b) => [t, a, b]);
const withCommas = (text: string) => text.replaceAll('.', ',');
const lvm = (columns: string, separator = '\t') =>
  `LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nX_Columns\t${columns}\nDate\t2013/02/19\n***End_of_Header***\t\n\t\n`.replaceAll(
    '\t',
    separator,
  );
const SEGMENT =
  'Channels\t2\t\t\nSamples\t10\t10\t\nTime\t09:51:40\t09:51:40\t\nY_Unit_Label\tVolts\tmV\t\nX_Dimension\tTime\tTime\t\nX0\t0\t0\t\nDelta_X\t1.0E-4\t1.0E-4\t\n***End_of_Header***\t\t\t\nX_Value\tai0\tai1\tComment\n';
const inSegments = (text: string) =>
  text.replace(/(.*\n){1,100}/g, (segment) => `${SEGMENT}${segment}\t\n`);

const LAYOUTS: Record<string, string | Uint8Array | [string, ReadingOptions]> = {
  'Rigol by index': `X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-1.4e-03,1.0e-04,\n${rows((_, a, b, i) => [i + 22, a, b, ''])}`,
  'Rigol with its columns reversed': `,Increment,Start,CH2,CH1,X\n,1.0e-04,-1.4e-03,Volt,Volt,Sequence\n${rows((_, a, b, i) => ['', '', '', b, a, i + 22])}`,
  'Rigol DS1102E': `X,CH1,CH2,\nSecond,Volt,Volt,\n${plain}`,
  'Rigol DS1204B': `,CH2,CH4\nSecond,Volt,Volt\n${plain}`,
  'Rigol DS1102D': `X,CH 1 (V),CH 2 (V)\n${plain}`,
  'Rigol with the interval in its header': `CH1V,CH2V,t0 =-5e-03, tInc = 1e-04,\n${rows((_, a, b) => [a, b, '', ''])}`,
  'Tektronix MSO': `Model,MSO3012\nFirmware Version,2.30\n,,\nSample Interval,1e-04,\nRecord Length,521,\n\nProbe Attenuation,10,10\nVertical Units,V,V\nLabel,,\nTIME,CH1,CH2\n${plain}`,
  'Tektronix with a current probe': `Model,MSO3012\nVertical Units,A,V\nLabel,,\nTIME,CH1,CH2\n${rows((t, a, b) => [t, a / 2, b])}`,
  'Keysight with empty ends': `x-axis,1,2\nsecond,Volt,Volt\n-2.0E-04,,\n-1.0E-04,,\n${plain}0.0521,,\n`,
  Siglent: `Record Length,Analog:521\nSample Interval,CH1:0.0001,CH2:0.0001\nVertical Units,CH1:V,CH2:V\nHorizontal Units,us\nSource,CH1,CH2\nSecond,Volt,Volt\n${rows((t, a, b) => [` ${t.toFixed(4)}`, a, b])}`,
  'PicoScope in German': `Zeit;Kanal A;Kanal B\n(μs);(mV);(V)\n\n${withCommas(rows((t, a, b) => [t * 1e6, a * 1e3, b], ';'))}`,
  'LVM in segments with no time column': withCommas(
    lvm('No') + inSegments(rows((_, a, b) => ['', a, b * 1e3], '\t')),
  ),
  'LVM with commas and comments':
    (lvm('One') + SEGMENT).replaceAll('\t', ',') +
    rows((t, a, b, i) => [t, a, b * 1e3, ...(i % 50 ? [] : ['OK'])]),
  'LVM with a time column for each channel': `${lvm('Multi')}X_Value\tVoltage\tX_Value\tVoltage_0\tComment\n${rows((t, a, b) => [t, a, t, b], '\t')}`,
  'no header': plain,
  'a header in a comment, with spaces': `# made by savetxt\n# t u1 u2\n${rows((t, a, b) => [t, a, b], ' ')}`,
  'names with spaces, aligned by spaces': `Time (ms) Shunt voltage (mV) Secondary (V)\n${rows((t, a, b) => [t * 1e3, a * 1e3, b], '   ')}`,
  'channels in reverse order': `CH2,CH1,Time\n${rows((t, a, b) => [b, a, t])}`,
  'named channels among others': `No.,Primary voltage [V],Secondary [V],Primary current [mA],Time [s]\n${rows((t, a, b, i) => [i, 2 * b, b, a * 500, t])}`,
  'a rate in the preamble': `Operator: A\nSample rate: 10 kHz\nturns;120\n\nI [A];U [V]\n${rows((_, a, b) => [a / 2, b], ';')}`,
  'time stamps and a stated rate': [
    `Date,CH1,CH2\n${rows((t, a, b) => [`2024-01-01T10:00:0${t.toFixed(4)}`, a, b])}`,
    { sampleRateHz: 1e4 },
  ],
  'no time and a stated frequency': [
    `CH1,CH2\n${rows((_, a, b) => [a, b])}`,
    { frequencyHz: 49.87 },
  ],
  'a nominal frequency': [plain, { frequencyHz: 50 }],
  'three channels and two flags': [
    `t,CH1,CH2,CH3\n${rows((t, a, b) => [t, b * 3, b, a])}`,
    { columns: { current: 'ch3', secondary: '3' } },
  ],
  'units by flag': [
    rows((t, a, b) => [t * 1e3, a * 1e3, b]),
    { units: { time: 'ms', current: 'mV' } },
  ],
  'a reversed ×10 probe': [rows((t, a, b) => [t, a, -b / 10]), { secondaryScale: -10 }],
  'times rounded to the interval': `t,CH1,CH2\n${rows((t, a, b) => [(t + 0.00003).toFixed(4), a, b])}`,
  'lost rows': `t,CH1,CH2\n${plain
    .split('\n')
    .filter((_, i) => i !== 300 && i !== 301)
    .join('\n')}`,
  'a spoilt cell': `t,CH1,CH2\n${rows((t, a, b, i) => [t, i === 400 ? 'error' : a, b])}`,
  'remarks under the header': `Time (s),CH1 (mV),CH2 (V)\nscope,probe x1,probe x1\n${rows((t, a, b) => [t, a * 1e3, b])}`,
  'units above the names': `ms,mV,V\ntime,CH1,CH2\n${rows((t, a, b) => [t * 1e3, a * 1e3, b])}`,
  'lone numbers above the data': `521\n1e-4\n${rows((t, a, b) => [t, a, b], ' ')}`,
  "a circuit simulator's names": `time,V(sec),I(R1)\n${rows((t, a, b) => [t, b, a / 2])}`,
  'an idle third channel': `t,CH1,CH2,CH3\n${rows((t, a, b) => [t, a, b, 0])}`,
  'a footer': `t,CH1,CH2\n${plain}Mean,0.001,0.002\nEnd of data\n`,
  'H and B': [
    `t [ms],H [A/cm],B [mT]\n${rows((t, _, __, i) => [t * 1e3, bench.hAPerM[i] / 100, bench.bT[i] * 1e3])}`,
    { geometry: undefined },
  ],
  'a current and B': `t,I [A],B [T]\n${rows((t, a, _, i) => [t, a / 2, bench.bT[i]])}`,
  'a drifting integrator': [
    `t,CH1,CH2\n${rows((t, a, _, i) => [t, a, bench.integratorV[i] + 0.2 + 3 * t])}`,
    { integratorS: 0.01 },
  ],
  'a row for each channel': [
    [...bench.shuntV.keys()].map((i) => i * 1e-4),
    bench.shuntV,
    bench.secondaryV,
  ]
    .map((values) => values.join(','))
    .join('\n'),
  'a workbook': workbook({
    Scope: [
      ['t [s]', 'CH1 [V]', 'CH2 [V]'],
      ...plain
        .trim()
        .split('\n')
        .map((line) => line.split(',').map(Number)),
    ],
  }),
  'JSON arrays': JSON.stringify({
    dt: 1e-4,
    shunt: [...bench.shuntV],
    secondary: [...bench.secondaryV],
  }),
};

test.each(Object.entries(LAYOUTS))('%s', async (_, layout) => {
  const [content, options] = Array.isArray(layout) ? layout : [layout, {}];
  const { points } = await analyzed(content, { ...SETUP, ...options });
  expect(points).toHaveLength(1);
  expectWithinPercent(points[0].frequencyHz, 49.87, 0.005);
  expectWithinPercent(points[0].bPeakT, 1.2, 0.03);
  expectWithinPercent(points[0].lossWPerM3, bench.lossWPerM3, 0.05);
});

test.each([
  'columns.npy',
  'rows-fortran-big-endian.npy',
  'fields.npy',
  'arrays.npz',
  'vectors.mat',
  'matrix-compressed.mat',
  'structure.mat',
])('%s from another writer', async (name) => {
  const [point] = (await analyzed(readFileSync(projectPath(`test/data/reading/${name}`)), SETUP))
    .points;
  expectWithinPercent(point.frequencyHz, 49.87, 0.01);
  expectWithinPercent(point.lossWPerKg, 1.10591, 0.1);
});

test("a circuit simulator's uneven steps", async () => {
  const times = Array.from({ length: 900 }, (_, i) => (i + 20 * Math.sin(i / 25)) * 5e-5);
  const w = 2 * Math.PI * 50;
  const text = `time\tH [A/m]\tB [T]\n${lines(900, (i) => [times[i], 100 * Math.sin(w * times[i] + 0.3), Math.sin(w * times[i])].join('\t'))}`;
  expectWithinPercent(
    (await analyzed(text)).points[0].energyJPerM3,
    Math.PI * 100 * Math.sin(0.3),
    0.05,
  );
});

describe('a refusal names what settles it', () => {
  test.each<[string, string, ReadingOptions, RegExp]>([
    [
      'three channels',
      `t,CH1,CH2,CH3\n${rows((t, a, b) => [t, a, b, b])}`,
      {},
      /--current COLUMN and --secondary COLUMN/,
    ],
    [
      'two axes',
      `t,i1 [A],i2 [A],v1 [V],v2 [V]\n${rows((t, a, b) => [t, a, a, b, b])}`,
      {},
      /"i1 \[A\]" and "i2 \[A\]".*--current/,
    ],
    ['a primary voltage for the current', `t,primary [V],secondary [V]\n${plain}`, {}, /--current/],
    [
      'a column that is not there',
      `t,CH1,CH2\n${plain}`,
      { columns: { current: 'CH9' } },
      /no column "CH9".*"CH1"/,
    ],
    ['no specimen', plain, { geometry: undefined }, /--specimen/],
    ['no shunt', plain, { shuntOhm: undefined }, /--shunt-ohm/],
    [
      'no time',
      `CH1 [V],CH2 [V]\n${rows((_, a, b) => [a, b])}`,
      {},
      /--sample-rate-hz or --frequency-hz/,
    ],
    ['milliseconds with no unit', rows((t, a, b) => [t * 1e3, a, b]), {}, /--time-unit/],
    [
      'a unit that is not known',
      `t [s],CH1 [div],CH2 [div]\n${plain}`,
      {},
      /"div".*--current-unit/,
    ],
    ['swapped channels', rows((t, a, b) => [t, b, a]), {}, /swapped/],
    [
      'an unnamed integrator',
      rows((t, a, _, i) => [t, a, bench.integratorV[i]]),
      {},
      /--integrator-s/,
    ],
    ['a wrong frequency', plain, { frequencyHz: 60 }, /does not repeat at 60 Hz/],
    ['half the frequency', plain, { frequencyHz: 25 }, /does not repeat at 25 Hz/],
    [
      'samples over range',
      `Time,Channel A,Channel B\n(s),(V),(V)\n${rows((t, a, b) => [t, a, b > 1.6 ? '∞' : b])}`,
      {},
      /clipped.*line \d+/,
    ],
    [
      'decimal commas between commas',
      `t,CH1,CH2\n${withCommas(plain)}`,
      {},
      /more cells than the header/,
    ],
    ['a dead channel', rows((t, a) => [t, a, 0]), {}, /never changes/],
  ])('%s', async (_, text, options, message) => {
    await expect(analyzed(text, { ...SETUP, ...options })).rejects.toThrow(message);
  });
});
