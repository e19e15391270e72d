import { pause } from '#base';
import type { Database, Sql } from './database.js';

const CHANNEL = 'les_queue';
const PULSE_MS = 10_000;
const RECONNECT_MS = 2000;

export async function wakeConsumers(sql: Sql, queue: string): Promise<void> {
  await sql.query('SELECT pg_notify($1, $2)', [CHANNEL, queue]);
}

/**
 * Calls `wake` when one of our senders adds to the queue, until the signal aborts. It only shortens a
 * wait: other senders do not notify, so the caller must also poll. Behind a pooler it ends at once:
 * a LISTEN would stay on a shared connection, and the pooler would log each notification as a fault.
 */
export async function listenForWork(
  db: Database,
  queue: string,
  wake: () => void,
  signal: AbortSignal,
): Promise<void> {
  while (!signal.aborted) {
    const client = db.createClient();
    const broken = new AbortController();
    const end = (): void => broken.abort();
    signal.addEventListener('abort', end);
    client.on('error', end);
    client.on('notification', ({ payload }) => payload === queue && wake());
    let answered = false;
    const mark = (): boolean => (answered = true);
    client
      .connect()
      .then(async () => (client.pooled ? end() : client.query(`LISTEN ${CHANNEL}`)))
      .then(mark, end);
    // A link can die without a word, so the listener checks that it still gets answers.
    for (;;) {
      await pause(PULSE_MS, broken.signal);
      if (broken.signal.aborted || !answered) break;
      answered = false;
      client.query('SELECT').then(mark, end);
    }
    signal.removeEventListener('abort', end);
    client.end().catch(() => {});
    if (client.pooled) return;
    await pause(RECONNECT_MS, signal);
  }
}
