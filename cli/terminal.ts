interface TextStream {
  write(text: string): unknown;
  readonly isTTY?: boolean;
  readonly columns?: number;
}

export interface Streams {
  stdout: TextStream;
  stderr: TextStream;
}

const CLEAR_LINE = '\r\x1b[K';

/** Results go to standard output; progress, notes and warnings to standard error. */
export class Terminal {
  /** For a command that printed its results and still did not fully succeed. */
  exitStatus: 0 | 1 | 2 = 0;
  private hasStatusLine = false;

  constructor(private readonly streams: Streams) {}

  result(text: string): void {
    this.clearStatus();
    this.streams.stdout.write(`${printable(text)}\n`);
  }

  json(document: unknown): void {
    this.clearStatus();
    this.streams.stdout.write(`${JSON.stringify(document, null, 2)}\n`);
  }

  note(text: string): void {
    this.clearStatus();
    this.streams.stderr.write(`${printable(text)}\n`);
  }

  warn(text: string): void {
    this.note(`warning: ${text}`);
  }

  /** A passing line that the next output replaces. A log file does not get it. */
  status(text: string): void {
    const { stderr } = this.streams;
    if (!stderr.isTTY) return;
    stderr.write(CLEAR_LINE + printable(text).slice(0, (stderr.columns || 80) - 1));
    this.hasStatusLine = true;
  }

  private clearStatus(): void {
    if (this.hasStatusLine) this.streams.stderr.write(CLEAR_LINE);
    this.hasStatusLine = false;
  }
}

/** Names come from users' files, and a control character in one could rewrite the screen. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');
}
