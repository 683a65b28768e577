/** Builds TDMS segments byte by byte, from the format's description. */

type Property = string | number;
export interface TdmsEntry {
  path: string;
  /** The type's code and the values in a chunk; or the index of an earlier segment; or no data. */
  index: [code: number, count: number] | 'same' | 'none';
  properties?: Record<string, Property>;
}

export const FLAG = { metadata: 2, newList: 4, raw: 8, interleaved: 0x20, bigEndian: 0x40 };

export function packed(
  type: 'Int16' | 'Uint32' | 'Float32' | 'Float64',
  values: readonly number[],
  isLittle = true,
): Buffer {
  const size = { Int16: 2, Uint32: 4, Float32: 4, Float64: 8 }[type];
  const view = new DataView(new ArrayBuffer(size * values.length));
  values.forEach((value, i) => view[`set${type}`](size * i, value, isLittle));
  return Buffer.from(view.buffer);
}

export function segment(flags: number, entries: readonly TdmsEntry[], raw: Buffer): Buffer {
  const isLittle = (flags & FLAG.bigEndian) === 0;
  const u32 = (...values: number[]) => packed('Uint32', values, isLittle);
  const u64 = (value: number) => (isLittle ? u32(value, 0) : u32(0, value));
  const text = (value: string) =>
    Buffer.concat([u32(Buffer.byteLength(value)), Buffer.from(value)]);
  const objects = entries.flatMap(({ path, index, properties = {} }) => [
    text(path),
    ...(typeof index === 'string'
      ? [u32(index === 'same' ? 0 : 0xffffffff)]
      : [u32(20, index[0], 1), u64(index[1])]),
    u32(Object.keys(properties).length),
    ...Object.entries(properties).flatMap(([name, value]) =>
      typeof value === 'string'
        ? [text(name), u32(0x20), text(value)]
        : [text(name), u32(10), packed('Float64', [value], isLittle)],
    ),
  ]);
  const metadata = Buffer.concat(flags & FLAG.metadata ? [u32(entries.length), ...objects] : []);
  const lengths = [u64(metadata.length + raw.length), u64(metadata.length)];
  return Buffer.concat([
    Buffer.from('TDSm'),
    packed('Uint32', [flags]),
    u32(4713),
    ...lengths,
    metadata,
    raw,
  ]);
}
