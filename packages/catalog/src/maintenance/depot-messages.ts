import { searchEveryQueue, type Bus, type Sql } from '#bus';
import { inSnapshot, letWait } from './snapshot.js';

interface Depot {
  id: string;
  path: string;
}

/** The ids of those depots that a queued message or a dead letter names, by id or by path. */
export async function findNamedDepots(bus: Bus, depots: Depot[]): Promise<Set<string>> {
  const values = [depots.map(({ id }) => id), depots.map(({ path }) => path)];
  const naming = (messages: string): string =>
    `SELECT DISTINCT id, CASE WHEN path = ANY($2::text[]) THEN path END AS path
     FROM (${messages}) AS messages(id, path) WHERE id = ANY($1::uuid[]) OR path = ANY($2::text[])`;
  const named = await inSnapshot(bus, async (sql) => {
    const letters = `SELECT (row->>'DepotID')::uuid, row->>'DepotFilename' FROM les.dead_letter`;
    const { rows } = await sql.query<Depot>(naming(letters), values);
    const select = ({ name }: { name: string }): string =>
      naming(`SELECT "DepotID", "DepotFilename"::text FROM ${bus.table(name)}`);
    return rows.concat(await searchEveryQueue<Depot>(bus, sql, { select, values }));
  });
  const [ids, paths] = [new Set(named.map(({ id }) => id)), new Set(named.map(({ path }) => path))];
  return new Set(
    depots.filter(({ id, path }) => ids.has(id) || paths.has(path)).map(({ id }) => id),
  );
}

/** `sql` is the transaction that waits for the answer. */
export async function isNamedByMessage(bus: Bus, sql: Sql, depot: Depot): Promise<boolean> {
  await letWait(sql);
  return (await findNamedDepots(bus, [depot])).size > 0;
}
