import type { ChildProcess } from 'node:child_process';
import { constants, setPriority } from 'node:os';
import { onGone, startChild } from '../children.js';
import { Refusal } from '../failure.js';
import type { Failure } from '../messages.js';
import type { CheckedRequest } from '../parse.js';
import type { WorkspaceSettings } from '../workspace/workspace.js';
import type { JobType } from './handlers.js';

interface Progress {
  message: string;
  share?: number;
}

/** The result comes as JSON text, which the server passes on without reading. */
export type JobNews = { progress: Progress } | { result: string } | { failure: Failure };

interface Job {
  request: CheckedRequest<JobType>;
  hear: (news: JobNews) => void;
}

interface Worker {
  child: ChildProcess;
  gone: Promise<void>;
  job?: Job;
}

/** A form must answer while a fit runs, and a card's preview while a file is read. */
const LANES = { forms: 1, results: 2 };
type Lane = keyof typeof LANES;
const FORM_JOBS = /^(catalogue|files|test\.|calibration\.)/;

/** Does all that takes time in child processes, which yield the processor to the bench. */
export class JobPool {
  private readonly workers: Record<Lane, Set<Worker>> = { forms: new Set(), results: new Set() };
  private readonly waiting: Record<Lane, Job[]> = { forms: [], results: [] };
  private isClosed = false;

  constructor(private readonly workspace: WorkspaceSettings) {}

  perform(
    request: Job['request'],
    signal: AbortSignal,
    onProgress: (progress: Progress) => void,
  ): Promise<string> {
    const lane = FORM_JOBS.test(request.type) ? 'forms' : 'results';
    return new Promise((resolve, reject) => {
      const job: Job = {
        request,
        hear: (news) => {
          if ('progress' in news) onProgress(news.progress);
          else if ('result' in news) resolve(news.result);
          else reject(new Refusal(news.failure.kind, news.failure.message));
        },
      };
      signal.addEventListener('abort', () => this.cancel(lane, job));
      this.waiting[lane].push(job);
      this.assign(lane);
    });
  }

  async close(): Promise<void> {
    this.isClosed = true;
    const workers = Object.values(this.workers).flatMap((lane) => [...lane]);
    for (const { child } of workers) child.kill('SIGKILL');
    await Promise.all(workers.map(({ gone }) => gone));
  }

  private cancel(lane: Lane, job: Job): void {
    job.hear({ failure: { kind: 'cancelled', message: 'The request was cancelled.' } });
    this.waiting[lane] = this.waiting[lane].filter((other) => other !== job);
    // A fit does not listen while it computes. A form's job ends sooner than a new process starts.
    const worker = [...this.workers[lane]].find((each) => each.job === job);
    if (lane === 'results') worker?.child.kill('SIGKILL');
  }

  private assign(lane: Lane): void {
    if (this.isClosed || this.waiting[lane].length === 0) return;
    const workers = this.workers[lane];
    const worker =
      [...workers].find(({ job, child }) => job === undefined && !child.killed) ??
      (workers.size < LANES[lane] ? this.hire(lane) : undefined);
    if (worker === undefined) return;
    worker.job = this.waiting[lane].shift();
    if (worker.job) worker.child.send(worker.job.request);
  }

  private hire(lane: Lane): Worker {
    const child = startChild('jobs', this.workspace);
    const gone = new Promise<void>((resolve) =>
      onGone(child, (how) => {
        this.workers[lane].delete(worker);
        const message = `The process that did this work ended (${how}). If the file is very large, try a part of it.`;
        worker.job?.hear({ failure: { kind: 'internal', message } });
        this.assign(lane);
        resolve();
      }),
    );
    const worker: Worker = { child, gone };
    child.on('message', (news: JobNews) => {
      worker.job?.hear(news);
      if ('progress' in news) return;
      worker.job = undefined;
      this.assign(lane);
    });
    if (lane === 'results') lowerPriority(child);
    this.workers[lane].add(worker);
    return worker;
  }
}

function lowerPriority({ pid }: ChildProcess): void {
  try {
    if (pid !== undefined) setPriority(pid, constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // It is lower than that already, or has gone.
  }
}
