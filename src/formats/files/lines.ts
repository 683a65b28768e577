/** A character between cells, or any run of spaces and tabs. */
export type Separator = ',' | ';' | '\t' | '|' | 'spaces';

export interface CellSink {
  /** The cell is `text` from `start` to `end`, with no space around it. */
  cell(column: number, text: string, start: number, end: number): void;
  endLine(): void;
}

const [NEWLINE, SPACE, TAB, QUOTE] = [10, 32, 9, 34];
const MAX_QUOTED_LENGTH = 4000;
const WORD_AHEAD = /[^\n]*?[^\d\s.,+\-eE]/y;

/**
 * Hands each cell of whole lines to a sink, making no string for a plain cell.
 * `width` is the usual number of cells, which tells how to part words that only spaces separate.
 */
export function scanLines(text: string, separator: Separator, sink: CellSink, width = 0): void {
  for (let at = 0; at < text.length;) {
    at =
      separator === 'spaces'
        ? scanSpaced(text, at, sink, width)
        : scanSeparated(text, at, separator.charCodeAt(0), sink);
    sink.endLine();
  }
}

export function splitLines(text: string, separator: Separator, width = 0): string[][] {
  const rows: string[][] = [];
  let cells: string[] = [];
  const sink: CellSink = {
    cell: (_, source, start, end) => cells.push(source.slice(start, end)),
    endLine: () => {
      rows.push(cells);
      cells = [];
    },
  };
  scanLines(text, separator, sink, width);
  return rows;
}

/** Returns where the next line starts. */
function scanSeparated(text: string, from: number, separator: number, sink: CellSink): number {
  const { length } = text;
  let brokenLines = 0;
  for (let column = 0, at = from; ; column++, at++) {
    while (text.charCodeAt(at) === SPACE) at++;
    const closing = text.charCodeAt(at) === QUOTE ? closingQuote(text, at, separator) : -1;
    const start = at;
    if (closing >= 0) at = closing;
    let code = NEWLINE;
    while (at < length && (code = text.charCodeAt(at)) !== separator && code !== NEWLINE) at++;
    if (closing >= 0) {
      let cell = text.slice(start + 1, closing).trim();
      if (/["\n]/.test(cell)) {
        brokenLines += cell.split('\n').length - 1;
        cell = cell.replaceAll('\n', ' ').replaceAll('""', '"');
      }
      sink.cell(column, cell, 0, cell.length);
    } else {
      let end = at;
      while (end > start && text.charCodeAt(end - 1) === SPACE) end--;
      sink.cell(column, text, start, end);
    }
    if (at >= length || code === NEWLINE) {
      // Keeps the rows in step with the line numbers that an editor shows.
      for (; brokenLines > 0; brokenLines--) sink.endLine();
      return at + 1;
    }
  }
}

/** −1 for a stray quote, which is then a character like any other and swallows no rows. */
function closingQuote(text: string, opening: number, separator: number): number {
  const limit = Math.min(text.length, opening + MAX_QUOTED_LENGTH);
  for (let at = opening + 1; at < limit; at++) {
    if (text.charCodeAt(at) !== QUOTE) continue;
    if (text.charCodeAt(at + 1) === QUOTE) {
      at++;
      continue;
    }
    let after = at + 1;
    while (text.charCodeAt(after) === SPACE) after++;
    const code = text.charCodeAt(after);
    return after >= text.length || code === separator || code === NEWLINE ? at : -1;
  }
  return -1;
}

function scanSpaced(text: string, from: number, sink: CellSink, width: number): number {
  const found = text.indexOf('\n', from);
  const end = found < 0 ? text.length : found;
  WORD_AHEAD.lastIndex = from;
  if (WORD_AHEAD.test(text)) {
    splitWords(text.slice(from, end), width).forEach((cell, column) =>
      sink.cell(column, cell, 0, cell.length),
    );
    return end + 1;
  }
  const isGap = (at: number): boolean =>
    text.charCodeAt(at) === SPACE || text.charCodeAt(at) === TAB;
  for (let column = 0, at = from; at < end; at++) {
    if (isGap(at)) continue;
    const start = at;
    while (at < end && !isGap(at)) at++;
    sink.cell(column++, text, start, at);
  }
  return end + 1;
}

/** A name may hold spaces itself, so each likely way to part a line is tried for the right count. */
function splitWords(line: string, width: number): string[] {
  const text = line.trim();
  const names = text.replace(/^[#%]+\s*/, '');
  const words = (names.match(/"[^"]*"|\S+/g) ?? []).map((word) => word.replace(/^"(.*)"$/, '$1'));
  const ways = [
    names.split(/\s*\t\s*|\s{2,}/),
    names.split(/(?<=[\])])\s+/),
    names.split(/(?<!\b(?:channel|kanal|ch|at))\s+(?![[(]|(?:[km]?hz|at)\b)/i),
    words,
  ];
  const isData = names === text && /^"?[-+−.]?\d/.test(text);
  const fitting =
    isData || !/[=:]/.test(names) ? ways.find((way) => way.length === width) : undefined;
  return fitting ?? (isData || width === 0 ? words : [text]);
}
