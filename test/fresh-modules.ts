import { afterAll, vi } from 'vitest';

// Workers are reused, so that dependencies are loaded once. Our own modules still start afresh in
// each file, since the helpers among them register that file's clean-up.
vi.resetModules();
process.setMaxListeners(0);

afterAll(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});
