// A solver's file is often a script, and each has characters of its own that end a string or run
// a command ($ and # in Elmer, even in a comment). So only characters known to be inert pass.

const MAX_NAME_LENGTH = 60;
const MAX_COMMENT_LENGTH = 200;

const SPELLINGS: Readonly<Record<string, string | undefined>> = {
  '·': '*',
  '²': '^2',
  '³': '^3',
  '°': 'deg',
  '−': '-',
  μ: 'mu',
  ß: 'ss',
};

function inAscii(text: string): string {
  return text
    .replace(/[^ -~]/gu, (character) => SPELLINGS[character] ?? character)
    .normalize('NFKD')
    .replace(/\p{M}/gu, '');
}

/** A name that can stand between any quotes or brackets, and be a file's name. */
export function plainName(name: string): string {
  const plain = inAscii(name)
    .replace(/\s+/g, ' ')
    .replace(/[^A-Za-z0-9 .+-]+/g, '_')
    .replace(/^[^A-Za-z0-9]+/, '')
    .slice(0, MAX_NAME_LENGTH)
    .replace(/[ ._]+$/, '');
  return plain || 'Material';
}

/** A letter, then letters, digits and underscores. */
export function identifier(name: string): string {
  const word = plainName(name).replace(/[^A-Za-z0-9]+/g, '_');
  return /^\d/.test(word) ? `M_${word}` : word;
}

/** One line of text that ends no comment or string, and starts no command. */
export function inertText(text: string): string {
  return inAscii(text)
    .replace(/\s+/g, ' ')
    .replace(/[^A-Za-z0-9 .,:()+*/^=%-]+/g, '_')
    .replace(/\*\/|\/\*/g, '__')
    .slice(0, MAX_COMMENT_LENGTH);
}

export function comments(marker: string, lines: readonly string[]): string[] {
  return lines.map((line) => `${marker} ${inertText(line)}`);
}

/** Seven figures, which is how a card's curve is rounded, so printing leaves that as it is. */
export function figure(value: number): number {
  return Number(value.toPrecision(7));
}

export function textOf(lines: readonly string[]): string {
  return `${lines.join('\n')}\n`;
}
