/** Answers a socket event, if its sender gave a callback as the last argument. */
export function answerEvent(given: unknown[], error: string | null): void {
  const callback = given.at(-1);
  if (typeof callback === 'function') (callback as (answer: object) => void)({ error });
}
