import type { RunControls } from '../../protocols/run.js';
import type { TestFile } from '../../protocols/test-file/read.js';
import { tellServer } from '../children.js';
import type { BenchSnapshot, BenchStatus, Checked, LiveFrame } from '../messages.js';
import type { Workspace } from '../workspace/workspace.js';
import type { BenchNews } from './orders.js';

/** Sixty a second is as many as a screen shows. */
const FRAME_MS = 16;

export const tell: (news: BenchNews, onSent?: () => void) => void = tellServer;

/** What a run or calibration says to the server, and hears from it. It never waits for the server. */
export class Session {
  readonly abort = new AbortController();
  controls: RunControls | undefined;
  hasBegun = false;
  private status: BenchStatus | undefined;
  private onAnswer: ((text: string) => void) | undefined;
  private prompts = 0;
  private nextFrame: (() => LiveFrame) | undefined;
  private isStatusStale = false;
  private isResting = false;

  constructor(readonly workspace: Workspace) {}

  /** Call before any device is opened. */
  async open(
    { test }: TestFile,
    about: Pick<BenchStatus, 'activity' | 'path' | 'procedure'>,
    { grid, points }: Pick<BenchSnapshot, 'grid' | 'points'> = { grid: [], points: [] },
  ): Promise<void> {
    this.abort.signal.throwIfAborted();
    const status = (this.status = {
      ...about,
      state: 'opening',
      startedAt: new Date().toISOString(),
      warnings: [],
    } satisfies BenchStatus);
    tell({ type: 'opening', test });
    await new Promise<void>((resolve) =>
      tell({ type: 'bench', bench: { status, test, grid, points } }, resolve),
    );
  }

  begin(): void {
    if (this.hasBegun) return;
    this.hasBegun = true;
    if (!this.abort.signal.aborted) this.update({ state: 'running' });
    tell({ type: 'begun' });
  }

  stop(reason: Error): void {
    this.abort.abort(reason);
    this.update({ state: 'stopping', prompt: undefined });
  }

  update(change: Partial<BenchStatus>): void {
    if (this.status === undefined) return;
    this.status = { ...this.status, ...change };
    this.isStatusStale = false;
    tell({ type: 'status', status: this.status });
  }

  /** For what may change faster than a screen shows. */
  updateSoon(change: Partial<BenchStatus>): void {
    this.status &&= { ...this.status, ...change };
    this.isStatusStale = true;
    if (!this.isResting) this.sendAndRest();
  }

  warn(...warnings: string[]): void {
    const all = new Set([
      ...(this.status?.warnings ?? []),
      ...warnings.map((text) => this.workspace.shortened(text)),
    ]);
    this.update({ warnings: [...all] });
  }

  /** Only the frames that are sent are computed. */
  show(frame: () => LiveFrame): void {
    this.nextFrame = frame;
    if (!this.isResting) this.sendAndRest();
  }

  /** Send what waits. */
  flush(onSent?: () => void): void {
    const { nextFrame, isStatusStale } = this;
    this.nextFrame = undefined;
    if (isStatusStale) this.update({});
    if (nextFrame) tell({ type: 'live', live: nextFrame() }, onSent);
    else onSent?.();
  }

  readonly ask = (question: string): Promise<string> =>
    new Promise((resolve, reject) => {
      const { signal } = this.abort;
      const giveUp = (): void => reject(signal.reason as Error);
      if (signal.aborted) return giveUp();
      signal.addEventListener('abort', giveUp);
      this.onAnswer = (text) => {
        signal.removeEventListener('abort', giveUp);
        resolve(text);
      };
      // The id is this process's own, so a late answer to another run's question fits nothing.
      const id = process.pid * 1e6 + ++this.prompts;
      this.update({ prompt: { id, question, wiring: this.status?.wiring } });
    });

  answer({ prompt, text }: Checked<'answer'>): void {
    if (this.status?.prompt?.id !== prompt) return;
    this.update({ prompt: undefined });
    this.onAnswer?.(text);
  }

  private sendAndRest(): void {
    this.isResting = true;
    this.flush(() =>
      setTimeout(() => {
        this.isResting = false;
        if (this.nextFrame !== undefined || this.isStatusStale) this.sendAndRest();
      }, FRAME_MS),
    );
  }
}
