type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be';

/** Turns successive pieces of one file into text. A character may straddle two pieces. */
export type PieceDecoder = (bytes: Uint8Array, isLast: boolean) => string;

// The longer marks come first, since the UTF-32 mark begins with the UTF-16 one.
const BYTE_ORDER_MARKS: [Encoding, number[]][] = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

// Bytes 0x80 to 0x9F. Some Node releases decode Windows-1252 as Latin-1, which lacks them.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Text in UTF-8, UTF-16, UTF-32 or else Windows-1252, with no byte-order mark and \n line ends. */
export function decodeText(bytes: Uint8Array): string {
  return pieceDecoderFor(bytes)(bytes, true);
}

/** `decodeText` for a file that arrives in pieces. `head` is its beginning. */
export function pieceDecoderFor(head: Uint8Array): PieceDecoder {
  const decode = characterDecoder(encodingOf(head));
  let isAtStart = true;
  let endedInReturn = false;
  return (bytes, isLast) => {
    let text = decode(bytes, isLast);
    if (text === '') return text;
    if (isAtStart) text = text.replace(/^(\uFEFF|ï»¿)+/, '');
    if (endedInReturn && text.startsWith('\n')) text = text.slice(1);
    isAtStart = false;
    endedInReturn = text.endsWith('\r');
    return text.includes('\r') ? text.split('\r\n').join('\n').replaceAll('\r', '\n') : text;
  };
}

function encodingOf(head: Uint8Array): Encoding {
  const marked = BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, i) => head[i] === byte));
  if (marked !== undefined) return marked[0];
  // Without a mark, UTF-16 shows in the zero half of each Latin character.
  const pairs = Math.min(head.length, 4096) >> 1;
  const zeros = [0, 0];
  for (let i = 0; i < 2 * pairs; i++) if (head[i] === 0) zeros[i & 1]++;
  if (zeros[1] > pairs / 2 && zeros[0] < pairs / 10) return 'utf-16le';
  if (zeros[0] > pairs / 2 && zeros[1] < pairs / 10) return 'utf-16be';
  return 'utf-8';
}

function characterDecoder(encoding: Encoding): PieceDecoder {
  if (encoding === 'utf-8') return wholeCharacters(completeUtf8Length, decodeUtf8OrLegacy);
  if (encoding === 'utf-32le' || encoding === 'utf-32be') {
    return wholeCharacters(
      (bytes) => bytes.length & ~3,
      (bytes) => decodeUtf32(bytes, encoding === 'utf-32le'),
    );
  }
  const decoder = new TextDecoder(encoding);
  return (bytes, isLast) => decoder.decode(bytes, { stream: !isLast });
}

/** Holds back the bytes of a character that the end of a piece has cut. */
function wholeCharacters(
  completeLength: (bytes: Uint8Array) => number,
  decode: (bytes: Uint8Array) => string,
): PieceDecoder {
  let held: Uint8Array = new Uint8Array(0);
  return (piece, isLast) => {
    let bytes = piece;
    if (held.length > 0) {
      bytes = new Uint8Array(held.length + piece.length);
      bytes.set(held);
      bytes.set(piece, held.length);
    }
    const length = isLast ? bytes.length : completeLength(bytes);
    held = Uint8Array.from(bytes.subarray(length));
    return decode(bytes.subarray(0, length));
  };
}

function completeUtf8Length(bytes: Uint8Array): number {
  for (let at = bytes.length - 1; at >= Math.max(0, bytes.length - 3); at--) {
    if (bytes[at] < 0x80) break;
    if (bytes[at] >= 0xc0) return at;
  }
  return bytes.length;
}

function decodeUtf8OrLegacy(bytes: Uint8Array): string {
  // A strict decoder is several times slower, so it is asked only in doubt.
  const text = new TextDecoder().decode(bytes);
  if (!text.includes('\uFFFD')) return text;
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('latin1')
      .decode(bytes)
      .replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
  }
}

function decodeUtf32(bytes: Uint8Array, isLittleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return Array.from({ length: bytes.length >> 2 }, (_, index) => {
    const code = view.getUint32(4 * index, isLittleEndian);
    return code > 0x10ffff ? '\uFFFD' : String.fromCodePoint(code);
  }).join('');
}
