import { useEffect, useState } from 'preact/hooks';
import type { Params, Replies, RequestType } from '../../../server/messages.js';
import { messageOf } from '../../../src/errors.js';
import { ask, link, type Progress } from './connection.js';
import { useStore } from './store.js';

export interface Answer<Result> {
  /** While a request is under way, the result of the one before. */
  result?: Result;
  error?: string;
  isPending: boolean;
  progress?: Progress;
}

interface Settings {
  /** How long typing must rest before the request is sent. */
  delayMs?: number;
  /** Asks again when it changes. */
  revision?: unknown;
}

/** The answer to a request that changes nothing, kept up to date with its fields. None are asked for with `undefined`. */
export function useReply<Type extends RequestType>(
  type: Type,
  params: Params<Type> | undefined,
  { delayMs = 0, revision }: Settings = {},
): Answer<Replies[Type]> {
  const isLinked = useStore(link) === 'open';
  const key = JSON.stringify([type, params, revision]);
  const [last, setLast] = useState<{ key?: string; result?: Replies[Type]; error?: string }>({});
  const [progress, setProgress] = useState<Progress>();

  useEffect(() => {
    if (params === undefined || !isLinked) return undefined;
    let isWanted = true;
    const abort = new AbortController();
    const timer = setTimeout(() => {
      ask(type, params, { signal: abort.signal, onProgress: setProgress }).then(
        (result) => isWanted && setLast({ key, result }),
        (error: unknown) => isWanted && setLast({ key, error: messageOf(error) }),
      );
    }, delayMs);
    return () => {
      isWanted = false;
      clearTimeout(timer);
      setProgress(undefined);
      // Cancelling costs the server a process, so a quick request is left to finish.
      setTimeout(() => abort.abort(), 3000);
    };
  }, [key, isLinked]);

  if (params === undefined) return { isPending: false };
  const isPending = last.key !== key;
  return { result: last.result, error: isPending ? undefined : last.error, isPending, progress };
}
