import type { ComponentChildren, VNode } from 'preact';
import type { Answer } from '../state/use-reply.js';
import { inPageWords } from './wording.js';

interface NotesProps {
  lines: readonly (string | undefined)[] | undefined;
  tone?: 'warn' | 'bad';
}

export function Notes({ lines = [], tone }: NotesProps): VNode | null {
  const distinct = [...new Set(lines)].filter((line) => line !== undefined);
  if (distinct.length === 0) return null;
  return (
    <ul class="notes" data-tone={tone} aria-live={tone === 'bad' ? 'polite' : undefined}>
      {distinct.map((line) => (
        <li key={line}>{inPageWords(line)}</li>
      ))}
    </ul>
  );
}

export function Empty({ title, children }: { title: string; children?: ComponentChildren }): VNode {
  return (
    <div class="empty">
      <h2>{title}</h2>
      {children}
    </div>
  );
}

interface AwaitedProps<Result> {
  answer: Answer<Result>;
  children: (result: Result) => ComponentChildren;
}

/** A request's result, or its error. A result that is being replaced is dimmed and out of reach. */
export function Awaited<Result>({ answer, children }: AwaitedProps<Result>): VNode {
  const { result, error, isPending, progress } = answer;
  if (error !== undefined) return <Notes tone="bad" lines={[error]} />;
  return (
    <div class="awaited" aria-busy={isPending} inert={isPending && result !== undefined}>
      {result !== undefined && children(result)}
      {isPending && (
        <div class="working" role="status">
          <progress value={progress?.share} /> {progress?.message ?? 'Working'}
        </div>
      )}
    </div>
  );
}
