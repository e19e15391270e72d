import type { Sql } from '#bus';
import { guid, type MediaState, type Summary } from '#contract';
import { countFinished, iso, listMedia, readSomeMedia } from '../../store/index.js';

type Actions = NonNullable<Summary['actions']>;
type DeadLetters = NonNullable<Summary['deadLetters']>;
type Entry = Omit<Actions['items'][number], 'mediaId' | 'mediaName'>;

const DAY_MS = 86_400_000;
const DONE = "at >= $1 AND outcome = 'done' AND action !~ '^session[.]|[.]read$'";

const total = (groups: { count: number }[]) => groups.reduce((sum, { count }) => sum + count, 0);

/** On the database's clock. Nothing that Les records is from before 1970. */
export async function readPeriod(
  sql: Sql,
  since?: string,
): Promise<Pick<Summary, 'since' | 'until'>> {
  const { rows } = await sql.query<{ until: string }>(`SELECT ${iso('now()')} AS until`);
  const { until } = rows[0]!;
  const from = since ? Date.parse(since) : Date.parse(until) - DAY_MS;
  return { since: new Date(Math.max(from, 0)).toISOString(), until };
}

export async function readFinished(
  sql: Sql,
  state: MediaState,
  since: string,
  limit: number,
): Promise<Summary['complete']> {
  const query = { state, finishedSince: since, limit, sort: 'finished', order: 'desc' } as const;
  const { items, next } = await listMedia(sql, query);
  return { count: next ? await countFinished(sql, state, since) : items.length, items };
}

export async function readDeadLetters(
  sql: Sql,
  since: string,
  limit: number,
  maySee: (queue: string) => boolean,
): Promise<DeadLetters> {
  const { rows } = await sql.query<DeadLetters['items'][number]>(
    'SELECT queue, count(*)::float8 FROM les.dead_letter WHERE created_at >= $1 GROUP BY 1 ORDER BY 2 DESC, 1',
    [since],
  );
  const visible = rows.filter(({ queue }) => maySee(queue));
  return { count: total(visible), items: visible.slice(0, limit) };
}

function mediaIdOf({ action, target }: Entry): string | undefined {
  return guid.safeParse(action.startsWith('media.') ? target.id : target.mediaId).data;
}

export async function readActions(sql: Sql, since: string, limit: number): Promise<Actions> {
  const { rows: people } = await sql.query<Actions['people'][number]>(
    `SELECT actor, count(*)::float8 FROM les.audit WHERE ${DONE} GROUP BY 1 ORDER BY 2 DESC, 1`,
    [since],
  );
  const { rows } = await sql.query<Entry>(
    `SELECT id, ${iso('at')} AS at, actor, action, target FROM les.audit a
     WHERE ${DONE} ORDER BY a.at DESC, id DESC LIMIT $2`,
    [since, limit],
  );
  const named = await readSomeMedia(
    sql,
    rows.flatMap((entry) => mediaIdOf(entry) ?? []),
  );
  const items = rows.map((entry) => {
    const wanted = mediaIdOf(entry);
    const media = named.find(({ id }) => id === wanted);
    return { ...entry, mediaId: media?.id ?? null, mediaName: media?.name ?? null };
  });
  return { count: total(people), people: people.slice(0, limit), items };
}
