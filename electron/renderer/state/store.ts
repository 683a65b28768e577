import { useLayoutEffect, useReducer } from 'preact/hooks';

/** A value that outlives the components that show it. */
export class Store<Value> {
  private readonly listeners = new Set<() => void>();

  constructor(private current: Value) {}

  get value(): Value {
    return this.current;
  }

  readonly set = (value: Value): void => {
    if (Object.is(value, this.current)) return;
    this.current = value;
    for (const listener of [...this.listeners]) listener();
  };

  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }
}

export function useStore<Value>(store: Store<Value>): Value {
  const [, refresh] = useReducer((count: number) => count + 1, 0);
  const { value } = store;
  useLayoutEffect(() => {
    if (!Object.is(store.value, value)) refresh(undefined);
    return store.subscribe(() => refresh(undefined));
  }, [store]);
  return value;
}

const PREFIX = 'fluxbench.1.';
const resets: (() => void)[] = [];

/** A store that survives a reload. A browser that refuses storage only forgets it. */
export function kept<Value>(name: string, initial: Value): Store<Value> {
  const store = new Store(recalled(name, initial));
  store.subscribe(() => {
    try {
      if (store.value === undefined) localStorage.removeItem(PREFIX + name);
      else localStorage.setItem(PREFIX + name, JSON.stringify(store.value));
    } catch {
      // Storage is full, or switched off.
    }
  });
  resets.push(() => store.set(initial));
  return store;
}

export function forgetAll(): void {
  for (const reset of resets) reset();
}

function recalled<Value>(name: string, initial: Value): Value {
  try {
    const text = localStorage.getItem(PREFIX + name);
    return text === null ? initial : (JSON.parse(text) as Value);
  } catch {
    return initial;
  }
}
