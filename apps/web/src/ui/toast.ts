import { createStore } from '../state/store.js';

export interface Toast {
  id: number;
  text: string;
  tone: 'good' | 'bad';
}

export const toasts = createStore<Toast[]>([]);
let lastId = 0;

export function dismissToast(id: number): void {
  toasts.set(toasts.get().filter((shown) => shown.id !== id));
}

export function toast(text: string, tone: Toast['tone'] = 'good'): void {
  const id = (lastId += 1);
  toasts.set([...toasts.get().slice(-2), { id, text, tone }]);
  setTimeout(() => dismissToast(id), tone === 'bad' ? 20_000 : 5000);
}

export function toastError(error: unknown): void {
  toast(error instanceof Error ? error.message : String(error), 'bad');
}
