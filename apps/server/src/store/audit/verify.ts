import { hasTable, type Database, type Sql } from '#bus';
import type { AuditCheck } from '#contract';
import {
  FIRST_HASH,
  hashOf,
  LINK,
  STORED_ENTRY,
  vouchesFor,
  type Link,
  type StoredEntry,
} from './digests.js';

/** How many of an actor's counted entries retention keeps, however new they are. */
export const TALLIES_EACH = 100_000;
/** The least that `--audit-retention` can be. */
const LEAST_RETENTION_MS = 86_400_000;
const FAULTS_LISTED = 1000;
const SLOW_QUERY_MS = 60 * 60_000;

type Fault = (entryId: string | null, text: string) => void;

const msOf = (moment: string) => Number(moment) / 1000;

async function* rowsOf<Row>(sql: Sql, query: string): AsyncGenerator<Row> {
  await sql.query(`DECLARE walk NO SCROLL CURSOR FOR ${query}`);
  for (;;) {
    const { rows } = await sql.query<Row>('FETCH 500 FROM walk');
    if (rows.length === 0) break;
    yield* rows;
  }
  await sql.query('CLOSE walk');
}

/** Checks that each link follows from the one before, and gives the head. */
async function checkLinks(sql: Sql, kept: string | undefined, fault: Fault): Promise<string> {
  let last = { seq: '0', hash: FIRST_HASH, entryId: '' };
  const head = () => `${last.seq}:${last.hash}`;
  let holdsKept = kept === undefined || kept === head();
  const query = `SELECT ${LINK} AS link FROM les.audit_link l ORDER BY l.seq`;
  for await (const { link } of rowsOf<{ link: Link }>(sql, query)) {
    const { entryId, seq } = link;
    if (Number(seq) !== Number(last.seq) + 1) {
      const after = last.entryId ? `after entry ${last.entryId} and ` : '';
      fault(entryId, `The chain has a gap ${after}before entry ${entryId}: something was removed.`);
    } else if (link.hash !== hashOf(link, last.hash)) {
      fault(entryId, `The chain is broken at entry ${entryId}: link ${seq} does not fit its hash.`);
    }
    last = link;
    holdsKept ||= kept === head();
  }
  const stored = await sql.query("SELECT FROM les.audit_head WHERE seq || ':' || hash = $1", [
    head(),
  ]);
  if (stored.rowCount === 0) {
    const where = last.entryId ? `after entry ${last.entryId}` : 'at its start';
    fault(last.entryId || null, `The chain was cut or changed ${where}: its end is not its head.`);
  }
  if (!holdsKept) {
    const what = parseInt(kept!) > Number(last.seq) ? 'cut' : 'rewritten';
    fault(null, `The head that you kept is not in the chain: the log was ${what}, or is another.`);
  }
  return head();
}

/** Les changes an entry only to say how its action ended, or to count a repeat. */
function mayFollow(before: Link, link: Link): boolean {
  const fixed = ['deed', 'entryAt', 'counted'] as const;
  if (before.kind === 'removed' || fixed.some((field) => before[field] !== link[field]))
    return false;
  if (link.kind === 'removed') return before.result === link.result;
  if (before.unfinished) return !link.unfinished;
  return link.counted && before.result === link.result && link.times > before.times;
}

interface History {
  id: string;
  entry: StoredEntry | null;
  last: Link | null;
  /** One of its links records a change that Les never makes. */
  rewritten: boolean;
}

async function* histories(sql: Sql): AsyncGenerator<History> {
  const rows = rowsOf<{ id: string; link: Link | null; entry: StoredEntry | null }>(
    sql,
    `SELECT coalesce(l.entry_id, a.id) AS id, CASE WHEN l.seq IS NOT NULL THEN ${LINK} END AS link,
            CASE WHEN a.id IS NOT NULL THEN ${STORED_ENTRY} END AS entry
     FROM les.audit_link l FULL JOIN les.audit a ON a.id = l.entry_id ORDER BY 1, l.seq`,
  );
  let history: History | undefined;
  for await (const { id, link, entry } of rows) {
    if (history?.id === id) {
      history.rewritten ||= !history.last || !link || !mayFollow(history.last, link);
      history.last = link;
      continue;
    }
    if (history) yield history;
    history = { id, entry, last: link, rewritten: false };
  }
  if (history) yield history;
}

function damageTo({ entry, last, rewritten }: History): string | undefined {
  if (!last || (entry && last.kind === 'removed')) return 'inserted';
  if (!entry && last.kind !== 'removed') return 'removed';
  return rewritten || (entry && !vouchesFor(last, entry)) ? 'changed' : undefined;
}

/** Holds each entry against its links, and each removal against what retention may do. */
async function checkEntries(sql: Sql, talliesEach: number, fault: Fault) {
  const { rows } = await sql.query<{ nowMs: number; surplusBelow: string | null }>(
    `SELECT extract(epoch FROM clock_timestamp())::float8 * 1000 AS "nowMs",
            (SELECT DISTINCT entry_id FROM les.audit_link WHERE counted
             ORDER BY 1 DESC OFFSET $1 LIMIT 1) AS "surplusBelow"`,
    [talliesEach - 1],
  );
  const { nowMs, surplusBelow } = rows[0]!;
  const counts = { entries: 0, adopted: 0, byOlderNodes: 0, tooOld: 0, tooMany: 0 };
  let [oldestKeptMs, leastAgeMs] = [Infinity, Infinity];
  let newestGone: { id: string; atMs: number } | undefined;

  for await (const history of histories(sql)) {
    const { id, entry, last } = history;
    const damage = damageTo(history);
    if (entry) counts.entries++;
    if (damage || !last) {
      fault(id, `Entry ${id} was ${damage}.`);
      continue;
    }
    const atMs = msOf(last.entryAt);
    const ageMs = Math.min(msOf(last.at), nowMs) - atMs;
    if (entry) {
      oldestKeptMs = Math.min(oldestKeptMs, atMs);
      if (last.kind === 'adopted') counts.adopted++;
      if (last.kind === 'written-by-0.1.0') counts.byOlderNodes++;
    } else if (last.counted && Number(id) < Number(surplusBelow)) {
      counts.tooMany++;
    } else if (ageMs >= LEAST_RETENTION_MS) {
      counts.tooOld++;
      leastAgeMs = Math.min(leastAgeMs, ageMs);
      if (!newestGone || atMs > newestGone.atMs) newestGone = { id, atMs };
    } else {
      fault(id, `Entry ${id} was removed sooner than any retention allows.`);
    }
  }
  if (newestGone && newestGone.atMs > oldestKeptMs)
    fault(newestGone.id, `Entry ${newestGone.id} was removed although older entries were kept.`);
  const expired = newestGone && {
    until: new Date(newestGone.atMs).toISOString(),
    leastAgeDays: Math.floor(leastAgeMs / 86_400_000),
  };
  return { ...counts, expired: expired ?? null };
}

/** Reads the whole log as of one moment. `head` is one that an earlier check gave. */
export function verifyAudit(
  db: Database,
  { head: kept, talliesEach = TALLIES_EACH }: { head?: string; talliesEach?: number } = {},
): Promise<AuditCheck> {
  return db.transaction(
    async (sql) => {
      if (!(await hasTable(sql, 'les.audit_link')))
        throw new Error('This database has no audit chain. This release makes one when it starts.');
      const faults: AuditCheck['faults'] = [];
      let faultCount = 0;
      const fault: Fault = (entryId, text) => {
        if (++faultCount <= FAULTS_LISTED) faults.push({ entryId, text });
      };
      const head = await checkLinks(sql, kept, fault);
      const counts = await checkEntries(sql, talliesEach, fault);
      return { intact: faultCount === 0, head, faultCount, faults, ...counts };
    },
    { snapshot: true, timeoutMs: SLOW_QUERY_MS },
  );
}
