import { randomInt } from 'node:crypto';
import type { FileMessage, LoadMessage, Message } from '#codec';
import { childOf, damagedFile, isDamaged, newFile, queueFor } from './files.js';
import type { Contents } from './media.js';
import { ETLS, type SimulatedEtl } from './pipeline.js';

export interface Output {
  queue: string;
  message: FileMessage;
  /** How many batches from now it should reach the head of its queue. */
  delay: number;
}

export type Result = { outputs: Output[] } | { failure: string };

/** Ahead of the long loads, even when a slow machine has let those fall behind. */
const AT_ONCE = -1000;

const FAILURES: Record<string, string> = {
  [ETLS.expand.name]: 'the archive has no central directory',
  [ETLS.email.name]: 'a MIME boundary is never closed',
};

const MOST_CHILDREN: Record<string, number> = { [ETLS.expand.name]: 4, [ETLS.carve.name]: 2 };

function filesOf({ mediaId, priority }: LoadMessage, contents: Contents): Output[] {
  const { files, mix, damaged, batches } = contents;
  const messages = [
    ...damaged.map((sort) => damagedFile(sort, mediaId, priority)),
    ...Array.from({ length: files }, (_, n) =>
      newFile(mix[(n * 7) % mix.length]!, mediaId, priority),
    ),
  ];
  return messages.map((message, n) => ({
    queue: ETLS.identify.queue,
    message,
    delay: batches === 0 ? AT_ONCE : (batches * n) / messages.length,
  }));
}

/** What a simulated ETL makes of one message. */
export function handle(
  etl: SimulatedEtl,
  message: Message,
  contentsOf: (path: string) => Contents,
): Result {
  if (message.kind === 'load') return { outputs: filesOf(message, contentsOf(message.path)) };
  if (message.kind !== 'file') return { outputs: [] };
  if (etl === ETLS.identify) {
    const queue = queueFor(message);
    return { outputs: queue ? [{ queue, message, delay: 0 }] : [] };
  }
  const failure = FAILURES[etl.name];
  if (failure && isDamaged(message)) return { failure };
  const length = randomInt((MOST_CHILDREN[etl.name] ?? 0) + 1);
  const child = () => ({ queue: ETLS.identify.queue, message: childOf(message), delay: AT_ONCE });
  return { outputs: Array.from({ length }, child) };
}
