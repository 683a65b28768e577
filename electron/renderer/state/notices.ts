import { messageOf } from '../../../src/errors.js';
import { Store } from './store.js';

interface Notice {
  tone: 'good' | 'bad';
  text: string;
  undo?: () => void;
}

const GOOD_NEWS_MS = 4000;
const UNDO_MS = 15_000;

export const notice = new Store<Notice | undefined>(undefined);

export function announce(text: string, undo?: () => void): void {
  const news: Notice = { tone: 'good', text, undo };
  notice.set(news);
  setTimeout(() => notice.value === news && notice.set(undefined), undo ? UNDO_MS : GOOD_NEWS_MS);
}

/** Do what the operator asked for. A failure stays in view until it is dismissed, or the next attempt. */
export function attempt(work: () => Promise<unknown>): void {
  notice.set(undefined);
  work().catch((error: unknown) => notice.set({ tone: 'bad', text: messageOf(error) }));
}
