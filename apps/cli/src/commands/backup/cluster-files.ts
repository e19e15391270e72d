/** A base backup of the embedded PostgreSQL, by its low-level API, since it comes without pg_dump. */
import { randomBytes } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Sql } from '#bus';
import { chunksOf, namesIn, type Draft } from './copy.js';

/** The server makes the contents of these afresh, except for the log, which is copied last. */
const EMPTIED = /^pg_(wal|replslot|dynshmem|notify|serial|snapshots|stat_tmp|subtrans)$/;
const LEFT_OUT = /^(postmaster\.|pgsql_tmp|pg_internal\.init|backup_label|pg_control$|\.)/;
const CLUSTER = 'postgres/cluster';

async function copyFolder(draft: Draft, folder: string, name: string): Promise<void> {
  for (const child of await namesIn(folder)) {
    if (LEFT_OUT.test(child)) continue;
    const [path, childName] = [join(folder, child), `${name}/${child}`];
    // A table may be dropped at any moment. The log says so, and replaying it puts that right.
    const found = await stat(path).catch(() => undefined);
    if (!found?.isDirectory()) {
      await draft.addIfThere(childName, path);
      continue;
    }
    draft.folders.push(childName);
    if (!EMPTIED.test(child)) await copyFolder(draft, path, childName);
  }
}

/** The log mends a torn page of a table, but not a torn control file. */
async function readSteadily(path: string): Promise<Buffer> {
  for (let last = await readFile(path); ;) {
    const again = await readFile(path);
    if (again.equals(last)) return again;
    last = again;
  }
}

/** `session` must be one connection. The copy is of the moment at which this resolves, or just before. */
export async function copyCluster(draft: Draft, session: Sql, dataDir: string): Promise<void> {
  const cluster = join(dataDir, CLUSTER);
  if ((await namesIn(join(cluster, 'pg_tblspc'))).length > 0)
    throw new Error('The database has a tablespace. Back it up with --database-url and pg_dump.');
  // The slot keeps the log from being recycled, and goes with the session.
  await session.query('SELECT pg_create_physical_replication_slot($1, true, true)', [
    `les_backup_${randomBytes(8).toString('hex')}`,
  ]);
  await session.query("SELECT pg_backup_start('les backup', true)");
  await copyFolder(draft, cluster, CLUSTER);
  const control = await readSteadily(join(cluster, 'global', 'pg_control'));
  await draft.add(`${CLUSTER}/global/pg_control`, [control]);
  const { rows } = await session.query<{ label: string; last: string }>(
    'SELECT labelfile AS label, pg_walfile_name(lsn) AS last FROM pg_backup_stop(false)',
  );
  const { label, last } = rows[0]!;
  await draft.add(`${CLUSTER}/backup_label`, [Buffer.from(label)]);

  const first = /\(file ([0-9A-F]{24})\)/.exec(label)![1]!;
  const segments = (await namesIn(join(cluster, 'pg_wal'))).filter(
    (name) => name.length === first.length && name >= first && name <= last,
  );
  if (!segments.includes(first) || !segments.includes(last))
    throw new Error('PostgreSQL no longer has the log that the backup needs.');
  for (const name of segments)
    await draft.add(`${CLUSTER}/pg_wal/${name}`, chunksOf(join(cluster, 'pg_wal', name)));
  await draft.add('postgres/password', chunksOf(join(dataDir, 'postgres', 'password')));
}
