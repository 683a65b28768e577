import fc from 'fast-check';
import { expect, test } from 'vitest';
import { writeCsv } from '../../../src/formats/csv-writer.js';
import { splitLines } from '../../../src/formats/files/lines.js';
import { decodeText, pieceDecoderFor } from '../../../src/formats/text.js';

const TEXT = 'time [µs];T [°C]\n1;2\n';
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

test.each(
  Object.entries({
    'UTF-8': Buffer.from(TEXT),
    'UTF-8 with a mark': Buffer.from(`\uFEFF${TEXT}`),
    'UTF-16': utf16(`\uFEFF${TEXT}`),
    'UTF-16 with no mark': utf16(TEXT),
    'big-endian UTF-16 with no mark': utf16(TEXT).swap16(),
    'UTF-32': new Uint8Array(
      Uint32Array.from(`\uFEFF${TEXT}`, (letter) => letter.charCodeAt(0)).buffer,
    ),
    'Latin-1 with CR LF': Buffer.from(TEXT.replaceAll('\n', '\r\n'), 'latin1'),
    'old Mac line ends': Buffer.from(TEXT.replaceAll('\n', '\r')),
  }),
)('decodes %s', (_, bytes) => expect(decodeText(bytes)).toBe(TEXT));

test('decodes the characters that Windows-1252 adds to Latin-1', () => {
  expect(decodeText(Uint8Array.of(0x80, 0x96, 0x31, 0xb3))).toBe('€–1³');
});

test('a cut between two pieces changes nothing', () => {
  const text = 'µ€😀\r\nB [T]\r\n\r\n1,5\r2\n';
  for (const bytes of [Buffer.from(text), utf16(`\uFEFF${text}`)]) {
    for (let cut = 0; cut <= bytes.length; cut++) {
      const decode = pieceDecoderFor(bytes);
      expect(decode(bytes.subarray(0, cut), false) + decode(bytes.subarray(cut), true)).toBe(
        'µ€😀\nB [T]\n\n1,5\n2\n',
      );
    }
  }
});

test('a formula stays text in a written table, and numbers stay numbers', () => {
  expect(
    writeCsv(
      ['name', 'x'],
      [
        ['=1+1', -1.5],
        ['a,"b"', undefined],
        [' @cmd', NaN],
      ],
    ),
  ).toBe(`name,x\n'=1+1,-1.5\n"a,""b""",\n' @cmd,\n`);
});

test('any text that is written comes back in its own cell', () => {
  fc.assert(
    fc.property(fc.array(fc.stringMatching(/^a[a,;" ]*a$/), { minLength: 1 }), (cells) => {
      expect(splitLines(writeCsv(cells, []), ',')).toEqual([cells]);
    }),
  );
});
