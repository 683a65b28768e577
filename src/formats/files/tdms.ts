import { ByteReader, damaged, joined, startsWith } from '../bytes.js';
import { checkCount, LIMITS } from '../limits.js';
import type { Reading } from '../options.js';
import { arrayTable, type Column, type Table, type TableFile } from '../table.js';
import { type RawIndex, readMetadata, type TdmsObject } from './tdms-metadata.js';
import { applyScales } from './tdms-scaling.js';

export const TDMS_SIGNATURE = 'TDSm';
const LEAD_IN_BYTES = 28;
const FLAGS = { metadata: 0x02, newList: 0x04, rawData: 0x08, interleaved: 0x20, bigEndian: 0x40 };

/** Where an object's first value lies in a chunk, and how far apart its values are. */
interface Placement {
  object: TdmsObject;
  index: RawIndex;
  offset: number;
  stride: number;
}

export function readTdms(bytes: Uint8Array, { file, warnings }: Reading): TableFile {
  const reader = new ByteReader(bytes, file);
  const objects = new Map<string, TdmsObject>();
  const listed = new Set<TdmsObject>();
  let isCutShort = false;
  let valueCount = 0;
  while (reader.remaining > 0 && !isCutShort) {
    isCutShort = reader.remaining < LEAD_IN_BYTES;
    if (isCutShort) break;
    if (!startsWith(reader.take(4), TDMS_SIGNATURE)) {
      throw damaged(file, `no segment starts at byte ${reader.position - 4}`);
    }
    reader.isLittleEndian = true;
    const flags = reader.number('u4');
    reader.isLittleEndian = (flags & FLAGS.bigEndian) === 0;
    const version = reader.number('u4');
    if (version !== 4712 && version !== 4713)
      throw damaged(file, `it has the unknown version ${version}`);
    const [segmentBytes, metadataBytes] = [reader.number('u8'), reader.number('u8')];
    isCutShort = segmentBytes > reader.remaining;
    if (isCutShort && metadataBytes > reader.remaining) break;
    const part = (length: number): ByteReader =>
      new ByteReader(reader.take(length), file, reader.isLittleEndian);
    const metadata = part(metadataBytes);
    const raw = part(isCutShort ? reader.remaining : segmentBytes - metadataBytes);
    if (flags & FLAGS.metadata) {
      if (flags & FLAGS.newList) listed.clear();
      readMetadata(metadata, objects, listed);
    }
    if (flags & FLAGS.rawData) {
      valueCount += readRawData(raw, [...listed], (flags & FLAGS.interleaved) !== 0, isCutShort);
      checkCount(file, valueCount, LIMITS.values, 'values');
    }
  }
  const tables = tablesOf(objects, file);
  if (isCutShort && tables.length === 0) throw damaged(file, 'it ends before its first samples');
  if (isCutShort) {
    warnings.push(
      `${file} is cut short (truncated), as when its writer is stopped. The samples before the cut were read.`,
    );
  }
  return { layout: 'NI TDMS', tables };
}

/** Returns the number of values read. */
function readRawData(
  raw: ByteReader,
  listed: readonly TdmsObject[],
  isInterleaved: boolean,
  isCutShort: boolean,
): number {
  const { placements, chunkBytes } = placementsOf(listed, isInterleaved);
  const { length } = raw.bytes;
  if (chunkBytes === 0 || length === 0) return 0;
  const chunks = Math.ceil(length / chunkBytes);
  if (!isCutShort && !isInterleaved && length % chunkBytes !== 0) {
    throw damaged(raw.name, 'a segment does not hold the data that its channels announce');
  }
  let total = 0;
  for (const { object, index, offset, stride } of placements) {
    const { type, daqmx } = index;
    if (type === undefined) continue;
    const countIn = (chunk: number): number => {
      const room = length - chunk * chunkBytes - offset - index.valueBytes;
      return Math.max(0, Math.min(index.count, Math.floor(room / stride) + 1));
    };
    const count = (chunks - 1) * index.count + countIn(chunks - 1);
    checkCount(raw.name, (total += count), LIMITS.values, 'values');
    const values = new Float64Array(count);
    for (let chunk = 0; chunk < chunks; chunk++) {
      raw.position = chunk * chunkBytes + offset;
      values.set(raw.numbers(type, countIn(chunk), stride), chunk * index.count);
    }
    const bit = daqmx?.bit;
    object.pieces.push(bit === undefined ? values : values.map((byte) => (byte >> bit) & 1));
  }
  return total;
}

function placementsOf(
  listed: readonly TdmsObject[],
  isInterleaved: boolean,
): { placements: Placement[]; chunkBytes: number } {
  const active = listed.flatMap((object) =>
    object.hasData && object.index !== undefined && object.index.count > 0
      ? [{ object, index: object.index }]
      : [],
  );
  const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);
  const widths = active.at(0)?.index.daqmx?.widths;
  if (widths !== undefined) {
    const bufferBytes = widths.map(() => 0);
    for (const { index } of active) {
      const buffer = index.daqmx?.buffer ?? 0;
      bufferBytes[buffer] = Math.max(bufferBytes.at(buffer) ?? 0, index.chunkBytes);
    }
    const placements = active.map(({ object, index }) => {
      const { buffer = 0, byteOffset = 0 } = index.daqmx ?? {};
      const offset = sum(bufferBytes.slice(0, buffer)) + byteOffset;
      return { object, index, offset, stride: index.chunkBytes / index.count };
    });
    return { placements, chunkBytes: sum(bufferBytes) };
  }
  const rowBytes = sum(active.map(({ index }) => index.valueBytes));
  let next = 0;
  const placements = active.map(({ object, index }) => {
    const offset = next;
    next += isInterleaved ? index.valueBytes : index.chunkBytes;
    return { object, index, offset, stride: isInterleaved ? rowBytes : index.valueBytes };
  });
  return { placements, chunkBytes: sum(active.map(({ index }) => index.chunkBytes)) };
}

/** The channels of a group that share a sample interval make a table. */
function tablesOf(objects: ReadonlyMap<string, TdmsObject>, file: string): Table[] {
  const groups = new Map<
    string,
    { sheet: string; intervalS?: number; channels: Omit<Column, 'position'>[] }
  >();
  for (const object of objects.values()) {
    const names = [...object.path.matchAll(/\/'((?:[^']|'')*)'/g)].map(([, name]) =>
      name.replaceAll("''", "'"),
    );
    const values = joined(object.pieces, Float64Array);
    object.pieces = [];
    if (names.length !== 2 || values.length === 0) continue;
    applyScales(values, object, file);
    const [increment, unit] = ['wf_increment', 'unit_string'].map((key) =>
      object.properties.get(key),
    );
    const intervalS =
      typeof increment === 'number' && increment > 0 && increment < Infinity
        ? increment
        : undefined;
    // Without a time base, only a common length shows that two channels belong together.
    const key = `${names[0]}\n${intervalS ?? Math.round(Math.log2(values.length))}`;
    const group = groups.get(key) ?? { sheet: names[0], intervalS, channels: [] };
    groups.set(key, group);
    group.channels.push({
      name: names[1],
      unit: typeof unit === 'string' && unit !== '' ? unit : undefined,
      values,
    });
  }
  return [...groups.values()].map(({ sheet, intervalS, channels }) => {
    const rowCount = Math.min(...channels.map(({ values }) => values.length));
    const columns = channels.map((channel) => ({
      ...channel,
      values: channel.values.subarray(0, rowCount),
    }));
    const title = ['/', `/'${sheet.replaceAll("'", "''")}'`].flatMap((path) =>
      [...(objects.get(path)?.properties ?? [])].map(([name, value]) =>
        `${name} = ${value}`.slice(0, 200),
      ),
    );
    return { ...arrayTable(columns, sheet), intervalS, title };
  });
}
