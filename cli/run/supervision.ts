import { createInterface, type Interface } from 'node:readline';
import { STOP_SIGNALS } from '../../drivers/stop-signals.js';
import { type RunControls, StopFailure } from '../../protocols/run.js';
import { InputError, messageOf } from '../../src/errors.js';
import type { Terminal } from '../terminal.js';

/** Turns all that can happen to the process into a safe stop or a pause of the run. */
export class Supervision {
  controls: RunControls | undefined;
  private readonly abort = new AbortController();
  private readonly handlers = new Map<string, (cause?: unknown) => void>();
  private keyboard: Interface | undefined;
  private readonly typed: string[] = [];
  private onTyped: (() => void) | undefined;
  private isInputClosed = false;

  constructor(private readonly terminal: Terminal) {
    // A second Ctrl-C is taken like the first: dying before the outputs are at zero would leave them live.
    for (const name of STOP_SIGNALS)
      this.handlers.set(name, () => this.abort.abort(new Error(`Stopped by ${name}.`)));
    for (const name of ['uncaughtException', 'unhandledRejection']) {
      this.handlers.set(name, (error) =>
        this.abort.abort(new StopFailure(`Stopped by an unexpected failure: ${messageOf(error)}`)),
      );
    }
    // A suspended process would leave the waveform playing with nobody watching.
    this.handlers.set('SIGTSTP', () => this.controls?.pause());
    this.handlers.set('SIGCONT', () => this.controls?.continue());
    this.handlers.set('SIGTTIN', () => this.keyboard?.close());
    for (const [name, handler] of this.handlers) process.on(name, handler);
    if (process.stdin.isTTY) this.listen();
  }

  get signal(): AbortSignal {
    return this.abort.signal;
  }

  get hasKeyboard(): boolean {
    return process.stdin.isTTY;
  }

  readonly ask = async (question: string): Promise<string> => {
    this.terminal.note(question);
    this.listen();
    while (this.typed.length === 0 && !this.isInputClosed)
      await new Promise<void>((resolve) => (this.onTyped = resolve));
    this.onTyped = undefined;
    const answer = this.typed.shift();
    if (answer === undefined)
      throw new InputError(
        'The question got no answer, since standard input is closed. Run the test from a terminal.',
      );
    return answer;
  };

  end(): void {
    for (const [name, handler] of this.handlers) process.off(name, handler);
    this.keyboard?.close();
  }

  private listen(): void {
    this.keyboard ??= createInterface({ input: process.stdin, terminal: false })
      .on('line', (line) => {
        if (/^\s*p\s*$/i.test(line)) this.controls?.pause();
        else if (/^\s*c\s*$/i.test(line)) this.controls?.continue();
        // Piped answers come early; stray keys at a terminal answer nothing.
        else if (this.onTyped !== undefined || !this.hasKeyboard) this.typed.push(line);
        this.onTyped?.();
      })
      .on('error', () => this.keyboard?.close())
      .on('close', () => {
        this.isInputClosed = true;
        this.onTyped?.();
      });
  }
}
