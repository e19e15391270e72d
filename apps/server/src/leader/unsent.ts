/** The leader cannot wait for a locked queue, so what it has for one is kept, and sent later. */
import { deliver, recordOmissions, tryOnQueue, type Bus, type Sql } from '#bus';
import type { Message } from '#codec';
import type { Proof } from '#monitor';

export interface Decided {
  queue: string;
  message: Extract<Message, { kind: 'stage-start' | 'media-complete' }>;
}

const AT_ONCE_FOR_A_QUEUE = 100;

/** False if the queue is locked. One that refuses the message is that load's error, and no other's. */
async function offer(bus: Bus, sql: Sql, decided: Decided): Promise<boolean> {
  const { queue, message } = decided;
  const trouble = await tryOnQueue(sql, queue, () => deliver(bus, sql, [decided]));
  if (!trouble) return true;
  if (trouble.cause === 'locked') return false;
  const starting = message.kind === 'stage-start';
  await recordOmissions(sql, [
    {
      mediaId: message.mediaId,
      kind: starting ? 'lost' : 'problem',
      queue,
      pass: starting ? message.pass : undefined,
      reason: `${starting ? 'The start message' : 'Type 42'} could not be sent: ${trouble.reason}`,
    },
  ]);
  return true;
}

export async function sendOrKeep(bus: Bus, sql: Sql, messages: Decided[]): Promise<void> {
  const locked = new Set<string>();
  for (const decided of messages) {
    const { queue, message } = decided;
    if (!locked.has(queue) && (await offer(bus, sql, decided))) continue;
    locked.add(queue);
    await sql.query('INSERT INTO les.unsent (queue, media_id, message) VALUES ($1, $2, $3)', [
      queue,
      message.mediaId,
      JSON.stringify(message),
    ]);
  }
}

/** A start message is dropped once its load has been ended without it, which wrote it off. */
export async function sendKept(bus: Bus, sql: Sql): Promise<void> {
  const { rows } = await sql.query<Decided & { id: string; wanted: boolean }>(
    `SELECT u.id, queue, message, m.state IN ('loading', 'stalled')
              OR m.state <> 'deleted' AND message->>'kind' <> 'stage-start' AS wanted
     FROM (SELECT *, row_number() OVER (PARTITION BY queue ORDER BY id) AS n FROM les.unsent) u
       LEFT JOIN les.media m ON m.id = media_id
     WHERE n <= ${AT_ONCE_FOR_A_QUEUE} ORDER BY u.id`,
  );
  const locked = new Set<string>();
  for (const { id, wanted, ...decided } of rows) {
    if (wanted && (locked.has(decided.queue) || !(await offer(bus, sql, decided))))
      locked.add(decided.queue);
    else await sql.query('DELETE FROM les.unsent WHERE id = $1', [id]);
  }
}

/** A start message that is kept is work in no queue, and its load must wait for it. */
export async function unsentStarts(
  sql: Sql,
  mediaIds: string[],
): Promise<NonNullable<Proof['unreadable']>> {
  const { rows } = await sql.query<{ queue: string; mediaId: string }>(
    `SELECT queue, media_id AS "mediaId" FROM les.unsent
     WHERE media_id = ANY($1) AND message->>'kind' = 'stage-start'`,
    [mediaIds],
  );
  const reason = 'Another session has locked it, so a start message waits to be sent.';
  return rows.map((row) => ({ ...row, reason }));
}
