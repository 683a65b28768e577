import { expect, test } from 'vitest';
import { fluxWaveformOf } from '../../../../src/formats/meaning/waveform.js';
import type { ReadingOptions } from '../../../../src/formats/options.js';
import { lines, tablesIn } from '../support/files.js';

async function waveform(text: string, options: ReadingOptions = {}) {
  const { tables, reading } = await tablesIn(text, options);
  const { frequencyHz, timeS, bT } = fluxWaveformOf(tables, reading);
  const tidy = (value: number) => Number(value.toPrecision(9));
  return { frequencyHz: tidy(frequencyHz), timeS: [...timeS].map(tidy), bT: [...bT].map(tidy) };
}

const TRIANGLE = { frequencyHz: 1e5, timeS: [0, 2e-6], bT: [-0.1, 0.1] };

test.each<[string, string, ReadingOptions?]>([
  ['with the closing row', 't [us],B [mT]\n0,-100\n2,100\n10,-100\n'],
  ['from a later time', 't [us],B [mT]\n5,-100\n7,100\n15,-100\n'],
  ['with no header', '0,-0.1\n2e-6,0.1\n1e-5,-0.1\n'],
  [
    'with a stated frequency and no closing row',
    't [us],B [mT]\n0,-100\n2,100\n',
    { frequencyHz: 1e5 },
  ],
  [
    'over three periods',
    't [us],B [mT]\n0,-100\n2,100\n10,-100\n12,100\n20,-100\n22,100\n30,-100\n',
  ],
])('the corners of a triangle %s', async (_, text, options) =>
  expect(await waveform(text, options)).toEqual(TRIANGLE),
);

test('a trapezoid that starts and ends flat is one period', async () => {
  expect(await waveform('t [ms],B [T]\n0,-1\n4,-1\n5,1\n15,1\n16,-1\n20,-1\n')).toMatchObject({
    frequencyHz: 50,
    bT: [-1, -1, 1, 1, -1],
  });
});

const sine = (rows: number, perPeriod: number, start: number) =>
  `time_s,B_T\n${lines(rows, (i) => `${i / perPeriod / 50},${Math.sin(2 * Math.PI * (i / perPeriod + start)).toFixed(6)}`)}`;

test.each([
  [16, 16],
  [17, 16],
  [200, 200],
  [201, 200],
  [400, 200],
  [401, 200],
  [730, 200],
  [4096, 4096],
  [4097, 4096],
])('a sine of %d rows at %d a period', async (rows, perPeriod) => {
  for (const start of [0, 0.25, 0.4]) {
    const { frequencyHz, bT } = await waveform(sine(rows, perPeriod, start));
    expect([frequencyHz, bT.length]).toEqual([50, perPeriod]);
  }
});

test('several periods at an unrelated rate', async () => {
  expect((await waveform(sine(900, 333.7, 0.1))).frequencyHz).toBeCloseTo(50, 3);
});

test('a wave with minor loops is not cut at them', async () => {
  const text = `t,B\n${lines(1000, (i) => `${i * 2e-5},${Math.sin((Math.PI * i) / 500) + 0.4 * Math.sin((Math.PI * i * 15) / 500)}`)}`;
  expect((await waveform(text)).frequencyHz).toBe(50);
});

test('a lone column needs the frequency', async () => {
  const text = 'B [T]\n0\n0,5\n0\n-0,5\n';
  await expect(waveform(text)).rejects.toThrow(/--frequency-hz/);
  expect(await waveform(text, { frequencyHz: 50 })).toEqual({
    frequencyHz: 50,
    timeS: [0, 0.005, 0.01, 0.015],
    bT: [0, 0.5, 0, -0.5],
  });
});

test.each<[string, string, RegExp, ReadingOptions?]>([
  ['part of a period', sine(130, 200, 0), /too short/],
  ['a step in no time', 't,B\n0,0\n1,1\n1,-1\n3,0\n', /jumps/],
  ['time that goes back', 't,B\n0,0\n2,1\n1,-1\n3,0\n', /line 4/],
  [
    'a frequency that the times contradict',
    sine(200, 200, 0),
    /does not repeat/,
    { frequencyHz: 60 },
  ],
])('refuses %s', (_, text, message, options) =>
  expect(waveform(text, options)).rejects.toThrow(message),
);
