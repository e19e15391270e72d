import type { Sql } from './database.js';
import { CHANNEL } from './notifications.js';

export async function wakeConsumers(sql: Sql, queue: string): Promise<void> {
  await sql.query('SELECT pg_notify($1, $2)', [CHANNEL, queue]);
}
