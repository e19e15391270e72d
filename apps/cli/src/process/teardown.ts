export type Defer = (undo: () => unknown) => void;

/** Runs `work`, then whatever it deferred, newest first, however it ended. */
export async function withTeardown(work: (defer: Defer) => Promise<void>): Promise<void> {
  const steps: (() => unknown)[] = [];
  const errors: unknown[] = [];
  await work((undo) => steps.unshift(undo)).catch((error) => errors.push(error));
  for (const undo of steps) {
    await Promise.resolve()
      .then(undo)
      .catch((error) => errors.push(error));
  }
  if (errors.length > 0) throw errors[0];
}
