import { Inflate, Unzlib } from 'fflate';
import { InputError } from '../../errors.js';
import { ByteReader, damaged, joined } from '../bytes.js';
import { checkSize } from '../limits.js';

export const ZIP_SIGNATURE = 'PK\x03\x04';

export interface ZipEntry {
  path: string;
  sizeBytes: number;
  /** Unpacks it, and checks its size and checksum. */
  read: () => Uint8Array;
}

const END_RECORD = 0x06054b50;
const DIRECTORY_RECORD = 0x02014b50;
const IN_ZIP64 = 0xffffffff;
// Deflate expands at most about a thousandfold, so a step of this size cannot run far past a limit.
const STEP_BYTES = 16_384;

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

/** Lists an archive without unpacking it. fflate's own reader trusts sizes and skips checksums. */
export function zipEntries(bytes: Uint8Array, name: string): ZipEntry[] {
  const reader = new ByteReader(bytes, name);
  const at = (position: number, type: 'u2' | 'u4' | 'u8'): number => {
    reader.position = position;
    return reader.number(type);
  };
  let end = bytes.length - 22;
  const earliest = Math.max(0, end - 65_535);
  while (end >= earliest && at(end, 'u4') !== END_RECORD) end--;
  if (end < earliest) throw damaged(name, 'the end of its archive is missing');
  let record = at(end + 16, 'u4');
  if (record === IN_ZIP64 && end >= 20) record = at(at(end - 12, 'u8') + 48, 'u8');

  const entries: ZipEntry[] = [];
  while (at(record, 'u4') === DIRECTORY_RECORD) {
    const [flags, method, checksum] = [
      at(record + 8, 'u2'),
      at(record + 10, 'u2'),
      at(record + 16, 'u4'),
    ];
    const [pathLength, extraLength, commentLength] = [28, 30, 32].map((offset) =>
      at(record + offset, 'u2'),
    );
    let extra = record + 46 + pathLength + 4;
    const [sizeBytes, packedBytes, header] = [24, 20, 42].map((offset) => {
      const value = at(record + offset, 'u4');
      return value === IN_ZIP64 ? at((extra += 8) - 8, 'u8') : value;
    });
    reader.position = record + 46;
    const path = new TextDecoder().decode(reader.take(pathLength));
    const read = (): Uint8Array => {
      if (flags & 1) throw new InputError(`${name} has a password. Save a copy without one.`);
      reader.position = header + 30 + at(header + 26, 'u2') + at(header + 28, 'u2');
      const packed = reader.take(packedBytes);
      const content = method === 0 ? packed : inflate(new Inflate(), packed, name, sizeBytes);
      if (content?.length === sizeBytes && crc32(content) === checksum) return content;
      throw damaged(name, 'a part of its archive does not match its size or checksum');
    };
    entries.push({ path, sizeBytes, read });
    record += 46 + pathLength + extraLength + commentLength;
  }
  return entries;
}

/** Unpacks a zlib stream and checks its checksum, refusing one that grows past `maxBytes`. */
export function unzlib(packed: Uint8Array, name: string, maxBytes: number): Uint8Array {
  const content = inflate(new Unzlib(), packed, name, maxBytes);
  if (content === undefined) checkSize(name, maxBytes + 1e6, maxBytes, 'unpacks to over');
  const stored = new ByteReader(packed.subarray(-4), name, false).number('u4');
  if (content !== undefined && adler32(content) === stored) return content;
  throw damaged(name, 'its compressed data do not match their checksum');
}

/** Undefined as soon as the content passes `maxBytes`. */
function inflate(
  stream: Inflate | Unzlib,
  packed: Uint8Array,
  name: string,
  maxBytes: number,
): Uint8Array | undefined {
  const pieces: Uint8Array[] = [];
  let length = 0;
  stream.ondata = (piece) => {
    pieces.push(piece);
    length += piece.length;
  };
  try {
    for (let at = 0; at < packed.length && length <= maxBytes; at += STEP_BYTES) {
      stream.push(packed.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= packed.length);
    }
  } catch {
    throw damaged(name, 'its compressed data cannot be unpacked');
  }
  return length > maxBytes ? undefined : joined(pieces, Uint8Array);
}

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = CRC_TABLE[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

function adler32(bytes: Uint8Array): number {
  let [low, high] = [1, 0];
  for (let i = 0; i < bytes.length; i++) {
    low = (low + bytes[i]) % 65_521;
    high = (high + low) % 65_521;
  }
  return high * 65_536 + low;
}
