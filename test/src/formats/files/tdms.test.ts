import { expect, test } from 'vitest';
import { tablesIn } from '../support/files.js';
import { FLAG, packed, segment, type TdmsEntry } from '../support/tdms-writer.js';

const ALL = FLAG.metadata | FLAG.newList | FLAG.raw;
const channel = (name: string, index: TdmsEntry['index'], properties = {}): TdmsEntry => ({
  path: `/'Ring ''7'''/'${name}'`,
  index,
  properties: { wf_increment: 1e-3, ...properties },
});
const doubles = (...values: number[]) => packed('Float64', values);

async function channelsIn(...segments: Buffer[]) {
  const { tables } = await tablesIn(Buffer.concat(segments));
  return Object.fromEntries(
    tables.flatMap(({ columns }) => columns.map(({ name, values }) => [name, [...values]])),
  );
}

test('several chunks, a segment with no metadata, and a suspended channel', async () => {
  expect(
    await channelsIn(
      segment(
        ALL,
        [channel('a/0', [10, 2]), channel('b', [10, 2])],
        doubles(1, 2, -1, -2, 3, 4, -3, -4),
      ),
      segment(FLAG.raw, [], doubles(5, 6, -5, -6)),
      segment(FLAG.metadata | FLAG.raw, [channel('a/0', 'none')], doubles(-7, -8)),
      segment(ALL, [channel('a/0', 'same')], doubles(7, 8)),
      segment(FLAG.raw, [], doubles()),
    ),
  ).toEqual({ 'a/0': [1, 2, 3, 4, 5, 6, 7, 8], b: [-1, -2, -3, -4, -5, -6, -7, -8] });
});

test('interleaved big-endian channels of two types', async () => {
  const row = (a: number, b: number) => [
    packed('Int16', [a], false),
    packed('Float32', [b], false),
  ];
  const raw = Buffer.concat([...row(-3, 0.5), ...row(4, 0.25)]);
  const file = segment(
    ALL | FLAG.interleaved | FLAG.bigEndian,
    [channel('a', [2, 2]), channel('b', [9, 2])],
    raw,
  );
  expect(await channelsIn(file)).toEqual({ a: [-3, 4], b: [0.5, 0.25] });
  expect((await tablesIn(file)).tables[0]).toMatchObject({ sheet: "Ring '7'", intervalS: 1e-3 });
});

const SCALES = {
  NI_Number_Of_Scales: 2,
  'NI_Scale[0]_Scale_Type': 'Polynomial',
  'NI_Scale[0]_Polynomial_Coefficients_Size': 3,
  'NI_Scale[0]_Polynomial_Coefficients[0]': 1,
  'NI_Scale[0]_Polynomial_Coefficients[1]': 0,
  'NI_Scale[0]_Polynomial_Coefficients[2]': 2,
  'NI_Scale[1]_Scale_Type': 'Linear',
  'NI_Scale[1]_Linear_Slope': 10,
  'NI_Scale[1]_Linear_Y_Intercept': -1,
  'NI_Scale[1]_Linear_Input_Source': 0,
};
const scaled = (properties: object) =>
  segment(ALL, [channel('a', [2, 2], { ...SCALES, ...properties })], packed('Int16', [1, 3]));

test('a chain of scales is applied, unless the data are scaled already', async () => {
  expect(await channelsIn(scaled({}))).toEqual({ a: [29, 189] });
  expect(await channelsIn(scaled({ NI_Scaling_Status: 'scaled' }))).toEqual({ a: [1, 3] });
});

test('codes are never given as volts', async () => {
  await expect(channelsIn(scaled({ 'NI_Scale[1]_Scale_Type': 'Thermocouple' }))).rejects.toThrow(
    /Thermocouple/,
  );
  await expect(channelsIn(scaled({ 'NI_Scale[1]_Linear_Input_Source': 1 }))).rejects.toThrow(
    /damaged/,
  );
});

test('a file whose writer died gives its samples and says so', async () => {
  const whole = segment(
    ALL,
    [channel('a', [10, 2]), channel('b', [10, 2])],
    doubles(1, 2, -1, -2, 3, 4, -3, -4),
  );
  const { tables, reading } = await tablesIn(whole.subarray(0, -4));
  expect(tables[0].columns.map(({ values }) => [...values])).toEqual([
    [1, 2, 3],
    [-1, -2, -3],
  ]);
  expect(reading.warnings).toEqual([expect.stringMatching(/cut short/)]);
  await expect(tablesIn(whole.subarray(0, 60))).rejects.toThrow(/damaged or cut short/);
});
