import type { Sql } from '#bus';
import type { AuditEntry } from '#contract';
import { iso } from '../../../store/index.js';

export interface MediaLabel {
  id: string;
  name: string;
  path: string | null;
}

export async function readLabels(sql: Sql, mediaIds: string[]): Promise<MediaLabel[]> {
  if (mediaIds.length === 0) return [];
  const { rows } = await sql.query<MediaLabel>(
    'SELECT id, name, path FROM les.media WHERE id = ANY($1) AND name <> id::text',
    [mediaIds],
  );
  return rows;
}

export async function readClock(sql: Sql): Promise<string> {
  return (await sql.query<{ now: string }>(`SELECT ${iso('now()')} AS now`)).rows[0]!.now;
}

export type Action = Pick<AuditEntry, 'at' | 'actor' | 'action' | 'target' | 'outcome' | 'detail'>;

/** Follows the audit log. Its entries may commit out of order, so the last few are looked at again. */
export class ActionReader {
  private static readonly OVERLAP = 20;
  private seen: number[] = [];

  async skipToEnd(sql: Sql): Promise<void> {
    const { rows } = await sql.query<{ id: number }>(
      `SELECT id::float8 FROM les.audit a ORDER BY a.id DESC LIMIT ${ActionReader.OVERLAP}`,
    );
    this.seen = rows.map(({ id }) => id);
  }

  async read(sql: Sql): Promise<Action[]> {
    const { rows } = await sql.query<Action & { id: number }>(
      `SELECT id::float8, ${iso('at')} AS at, actor, action, target, outcome, detail FROM les.audit a
       WHERE id > $1 AND id <> ALL($2) ORDER BY a.id LIMIT 500`,
      [(this.seen[0] ?? 0) - ActionReader.OVERLAP, this.seen],
    );
    this.seen = [...this.seen, ...rows.map(({ id }) => id)]
      .sort((a, b) => b - a)
      .slice(0, ActionReader.OVERLAP);
    return rows.map(({ id: _id, ...action }) => action);
  }
}
