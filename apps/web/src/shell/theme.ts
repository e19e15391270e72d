import { createSavedStore } from '../state/store.js';

/** `light` or `dark`. Null follows the system. */
export const theme = createSavedStore('theme');

function applyTheme(): void {
  document.documentElement.dataset.theme = theme.get() ?? 'system';
}

export function switchTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const next = (theme.get() ?? system) === 'dark' ? 'light' : 'dark';
  theme.set(next === system ? null : next);
}

applyTheme();
theme.subscribe(applyTheme);
