import {
  benchAfter,
  type BenchSnapshot,
  type BenchStatus,
  type LiveFrame,
} from '../../../server/messages/events.js';
import { onEvent } from './connection.js';
import { Store, useStore } from './store.js';

/** Frames have a store of their own, so that only the live plots are drawn at their rate. */
export const bench = new Store<BenchSnapshot | undefined>(undefined);
export const live = new Store<LiveFrame | undefined>(undefined);
/** On two axes, the frame on which the other sense of rotation ended. */
export const lastOfOtherSense = new Store<LiveFrame | undefined>(undefined);
export const isBusy = new Store(false);

let newest: LiveFrame | undefined;
let isFrameDue = false;

onEvent((event) => {
  if (event.type === 'live') return showSoon(event.live);
  bench.set(benchAfter(bench.value, event));
  isBusy.set(bench.value !== undefined && bench.value.status.ending === undefined);
  if (event.type === 'hello' || event.type === 'bench') live.set((newest = event.bench?.live));
});

/** Frames that come faster than the screen draws are passed over. */
function showSoon(frame: LiveFrame): void {
  if (frame.index !== newest?.index) lastOfOtherSense.set(undefined);
  else if (frame.sense !== newest?.sense) lastOfOtherSense.set(newest);
  newest = frame;
  if (isFrameDue) return;
  isFrameDue = true;
  requestAnimationFrame(() => {
    isFrameDue = false;
    live.set(newest);
  });
}

export function useStatus(): BenchStatus | undefined {
  return useStore(bench)?.status;
}
