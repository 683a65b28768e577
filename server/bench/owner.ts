import type { ChildProcess } from 'node:child_process';
import type { Test } from '../../protocols/test-file/schema.js';
import { InputError } from '../../src/errors.js';
import { onGone, startChild } from '../children.js';
import { Refusal } from '../failure.js';
import {
  benchAfter,
  type BenchSnapshot,
  type BenchStatus,
  type Checked,
  type ServerEvent,
} from '../messages.js';
import type { Workspace } from '../workspace/workspace.js';
import type { BenchNews, BenchRequest, Ending, Order } from './orders.js';

/** A process that has not so much as heard STOP by then is stuck, and its own watchdogs with it. */
const DEAF_MS = 5000;

type Done = Extract<BenchNews, { type: 'done' }>;

/** Gives the bench to one run or calibration at a time, in a process of its own, and sees that it ends at zero. */
export class BenchOwner {
  snapshot: BenchSnapshot | undefined;
  private child: ChildProcess | undefined;
  private occupation: Promise<void> | undefined;
  /** Set from the moment that devices may be open. */
  private openTest: Test | undefined;
  private deafness: NodeJS.Timeout | undefined;
  private isStopping = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly broadcast: (event: ServerEvent) => void,
  ) {}

  get isBusy(): boolean {
    return this.occupation !== undefined;
  }

  get status(): BenchStatus | undefined {
    return this.snapshot?.status;
  }

  /** Resolves with the path of the run or record, once the work has begun. */
  begin(request: BenchRequest): Promise<string> {
    if (this.isBusy)
      throw new Refusal('busy', 'The bench is in use. Wait for it, or stop it first.');
    return new Promise((resolve, reject) => {
      this.occupation = this.occupy(request, () => resolve(this.status?.path ?? '')).then(
        (done) => {
          const { kind, message } = done.failure ?? {
            kind: 'internal',
            message: done.ending.reason ?? '',
          };
          const isShown = this.openTest !== undefined;
          [this.occupation, this.openTest, this.isStopping] = [undefined, undefined, false];
          if (isShown) {
            this.update({
              state: 'ended',
              ending: done.ending,
              step: undefined,
              prompt: undefined,
              pointIndex: undefined,
              remainingS: undefined,
              temperature: undefined,
            });
            this.broadcast({ type: 'files' });
          }
          reject(new Refusal(kind, message));
        },
      );
    });
  }

  /** Safe at any time, and again. */
  stop(reason: string): void {
    if (this.child === undefined) return;
    this.child.send({ type: 'stop', reason } satisfies Order);
    this.isStopping = true;
    this.awaitHearing();
  }

  pause(): void {
    this.orderRun({ type: 'pause' });
  }

  continue(): void {
    this.orderRun({ type: 'continue' });
  }

  /** After the points still to come, or at once if the run has ended. */
  async repeat(index: number): Promise<void> {
    const { status, points = [] } = this.snapshot ?? {};
    const point = points.find((each) => each.index === index);
    if (status === undefined || point === undefined || (this.isBusy && point.result.skipped))
      throw new InputError(`Point ${index + 1} has not been measured, so it cannot be repeated.`);
    if (this.isBusy) this.orderRun({ type: 'repeat', index });
    else await this.begin({ type: 'run.resume', params: { path: status.path, again: [index] } });
  }

  answer(answer: Checked<'answer'>): void {
    if (this.status?.prompt?.id !== answer.prompt)
      throw new InputError('That question is no longer open. Another page may have answered it.');
    this.child?.send({ type: 'answer', ...answer } satisfies Order);
  }

  async close(reason: string): Promise<void> {
    this.stop(reason);
    await this.occupation;
  }

  private async occupy(request: BenchRequest, onBegun: () => void): Promise<Done> {
    const { done, how } = await this.supervise(request, onBegun);
    if (done) return done;
    const cause = `The process that ran the bench ended (${how}).`;
    const failed = (remark: string, outputsAtZero: boolean): Done => ({
      type: 'done',
      ending: { outcome: 'failed', reason: `${cause} ${remark}`, outputsAtZero },
    });
    if (this.openTest === undefined) return failed('Nothing was energised.', true);
    this.update({ state: 'stopping', step: 'Setting the outputs to zero', prompt: undefined });
    const rescue: Ending | undefined = (
      await this.supervise({ type: 'rescue', test: this.openTest })
    ).done?.ending;
    return rescue?.outputsAtZero
      ? failed(
          'The bench was opened again and its outputs set to zero. The finished points are kept.',
          true,
        )
      : failed(
          `The output may still be live: switch the amplifier off now. ${rescue?.reason ?? ''}`.trim(),
          false,
        );
  }

  /** Carry out one order in a new process. `done` is absent if that process died first. */
  private supervise(order: Order, onBegun?: () => void): Promise<{ done?: Done; how: string }> {
    const child = startChild('bench', this.workspace);
    // A rescue is itself a stop, and takes no orders.
    if (order.type !== 'rescue') this.child = child;
    let done: Done | undefined;
    child.on('message', (news: BenchNews) => {
      if (news.type === 'done') done = news;
      else if (news.type === 'stop-heard') this.endWaitForHearing();
      else if (news.type === 'opening') {
        this.openTest = news.test;
        this.awaitHearing();
      } else if (news.type === 'begun') {
        onBegun?.();
        this.broadcast({ type: 'files' });
      } else this.publish(news);
    });
    const gone = new Promise<{ done?: Done; how: string }>((resolve) =>
      onGone(child, (how) => {
        this.child = undefined;
        this.endWaitForHearing();
        resolve({ done, how });
      }),
    );
    child.send(order);
    return gone;
  }

  private awaitHearing(): void {
    const { child } = this;
    if (this.isStopping && this.openTest !== undefined)
      this.deafness ??= setTimeout(() => child?.kill('SIGKILL'), DEAF_MS);
  }

  private endWaitForHearing(): void {
    clearTimeout(this.deafness);
    [this.deafness, this.isStopping] = [undefined, false];
  }

  private orderRun(order: Order): void {
    const { activity, state = 'ended' } = this.status ?? {};
    if (activity !== 'run' || !['running', 'pausing', 'paused'].includes(state))
      throw new InputError('No run is under way.');
    this.child?.send(order);
  }

  private update(change: Partial<BenchStatus>): void {
    if (this.status) this.publish({ type: 'status', status: { ...this.status, ...change } });
  }

  private publish(event: ServerEvent): void {
    this.snapshot = benchAfter(this.snapshot, event);
    this.broadcast(event);
  }
}
