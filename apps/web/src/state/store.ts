import { useSyncExternalStore } from 'react';

/** A value that lives outside React, and that components can watch with `useStore`. */
export interface Store<Value> {
  get: () => Value;
  set: (value: Value) => void;
  subscribe: (listener: () => void) => () => void;
}

export function createStore<Value>(initial: Value): Store<Value> {
  let value = initial;
  const listeners = new Set<() => void>();
  return {
    get: () => value,
    set(next) {
      if (Object.is(next, value)) return;
      value = next;
      for (const listener of listeners) listener();
    },
    subscribe(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
  };
}

/** A store that survives a reload. Where the browser forbids storage, it lasts as long as the tab. */
export function createSavedStore(name: string): Store<string | null> {
  // One host may serve several buses, each under its own base path.
  const key = `les:${new URL(document.baseURI).pathname}:${name}`;
  const store = createStore<string | null>(null);
  try {
    store.set(localStorage.getItem(key));
    store.subscribe(() => {
      const value = store.get();
      if (value === null) localStorage.removeItem(key);
      else localStorage.setItem(key, value);
    });
    addEventListener('storage', (event) => event.key === key && store.set(event.newValue));
  } catch {
    return store;
  }
  return store;
}

export function useStore<Value>(store: Store<Value>): Value {
  return useSyncExternalStore(store.subscribe, store.get);
}
