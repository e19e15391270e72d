import type { ReactNode } from 'react';
import { createStore } from '../state/store.js';

/**
 * A dialog is kept here rather than in the row that opened it, so that it outlives the row and
 * goes on naming the same target whatever the list does meanwhile.
 */
export const currentDialog = createStore<{ key: number; content: ReactNode } | null>(null);
let lastKey = 0;

export function openDialog(content: ReactNode): void {
  currentDialog.set({ key: (lastKey += 1), content });
}

export function closeDialog(): void {
  currentDialog.set(null);
}
