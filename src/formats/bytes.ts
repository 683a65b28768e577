import { InputError } from '../errors.js';

/** How a number is stored: signed, unsigned or floating, then its size in bytes. */
export type NumberType = `${'i' | 'u'}${1 | 2 | 4 | 8}` | 'f4' | 'f8';

type Getter = (view: DataView, at: number, isLittleEndian: boolean) => number;

const GETTERS: Record<NumberType, Getter> = {
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
};

export function isNumberType(code: string): code is NumberType {
  return Object.hasOwn(GETTERS, code);
}

export function sizeOf(type: NumberType): number {
  return Number(type[1]);
}

export function damaged(name: string, cause: string): InputError {
  return new InputError(`${name} is damaged or cut short: ${cause}. Save or copy it again.`);
}

export function startsWith(bytes: Uint8Array, signature: string): boolean {
  for (let i = 0; i < signature.length; i++) if (bytes[i] !== signature.charCodeAt(i)) return false;
  return true;
}

/** A cursor over a binary file. Reading past the end is an error for the user, never a crash. */
export class ByteReader {
  position = 0;
  private readonly view: DataView;

  constructor(
    readonly bytes: Uint8Array,
    readonly name: string,
    public isLittleEndian = true,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get remaining(): number {
    return this.bytes.length - this.position;
  }

  take(length: number): Uint8Array {
    this.need(length);
    this.position += length;
    return this.bytes.subarray(this.position - length, this.position);
  }

  number(type: NumberType): number {
    this.need(sizeOf(type));
    const value = GETTERS[type](this.view, this.position, this.isLittleEndian);
    this.position += sizeOf(type);
    return value;
  }

  /** `count` numbers that lie `stride` bytes apart from the cursor on. The cursor stays. */
  numbers(type: NumberType, count: number, stride = sizeOf(type)): Float64Array {
    if (count > 0) this.need((count - 1) * stride + sizeOf(type));
    const values = new Float64Array(count);
    const { view, position, isLittleEndian } = this;
    const get = GETTERS[type];
    for (let i = 0; i < count; i++) values[i] = get(view, position + i * stride, isLittleEndian);
    return values;
  }

  need(length: number): void {
    if (length >= 0 && length <= this.remaining) return;
    throw damaged(this.name, `it announces data that it does not hold`);
  }
}

export function joined<Values extends Uint8Array | Float64Array>(
  pieces: readonly Values[],
  Type: new (length: number) => Values,
): Values {
  if (pieces.length === 1) return pieces[0];
  const whole = new Type(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}
