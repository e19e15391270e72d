import { existsSync } from 'node:fs';
import { mkdir, realpath, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { formatBytes, plural } from '#base';
import { hasTable, type Sql } from '#bus';
import { depotFileName, depotsInUse, holdOffRetiring } from '#catalog';
import { claimDataFolder, findRunning } from '../../data-folder/running.js';
import { startPostgres } from '../../postgres/index.js';
import { isInside } from '../../process/is-inside.js';
import { withTeardown, type Defer } from '../../process/teardown.js';
import { printLine } from '../../process/terminal.js';
import { UsageError } from '../../process/usage-error.js';
import { audited } from '../../services/audited.js';
import { openBusAs } from '../../services/open-bus.js';
import { withoutPassword } from '../../services/without-password.js';
import type { Settings } from '../../settings/index.js';
import { copyCluster } from './cluster-files.js';
import { Draft, namesIn, writeHashed } from './copy.js';
import { DUMP, dumpOf, encodingOf } from './dump.js';
import { FORMAT, MANIFEST, type Manifest } from './manifest.js';

/** What else a data folder keeps. */
const SMALL_FILES = ['token', 'processes.json', 'settings.json'];

type Source = Pick<Manifest, 'database'> & { databaseUrl: string };

/** Starts the embedded database for the while, if no Les has it running. */
async function findSource({ databaseUrl, dataDir }: Settings, defer: Defer): Promise<Source> {
  if (databaseUrl) return { database: 'dump', databaseUrl };
  const running = await findRunning(dataDir).catch(() => []);
  const embedded = running.find(({ bus }) => bus)?.bus?.databaseUrl;
  if (embedded) return { database: 'files', databaseUrl: embedded };
  const served = running.find(({ served }) => served)?.served?.databaseUrl;
  if (served) return { database: 'dump', databaseUrl: served };
  if (!existsSync(join(dataDir, 'postgres', 'cluster')))
    throw new UsageError(`${dataDir} holds no database. Give --data-dir or --database-url.`);
  defer((await claimDataFolder(dataDir)).remove);
  const postgres = await startPostgres(join(dataDir, 'postgres'));
  defer(postgres.close);
  return { database: 'files', databaseUrl: postgres.url };
}

async function makeEmptyFolder(folder: string, dataDir: string): Promise<void> {
  if ((await namesIn(folder)).length > 0)
    throw new UsageError(`${folder} is not empty. A backup needs a folder of its own.`);
  const database = join(await realpath(dataDir).catch(() => dataDir), 'postgres');
  await mkdir(folder, { recursive: true, mode: 0o700 });
  if (isInside(database, await realpath(folder)))
    throw new UsageError(`A backup cannot be kept inside the database's folder, ${database}.`);
}

/** Call it after the database was copied: what that refers to is then on disk, and never changes. */
async function copyDepots(draft: Draft, session: Sql): Promise<string[]> {
  const damaged: string[] = [];
  for (const { id, path, neededBytes } of await depotsInUse(session)) {
    const copied = await draft.addIfThere(`depots/${depotFileName(id)}`, path);
    if ((copied?.size ?? 0) < neededBytes) damaged.push(path);
  }
  return damaged;
}

async function write(
  folder: string,
  source: Source,
  session: Sql,
  dataDir: string,
): Promise<Manifest> {
  const draft = new Draft(folder);
  await session.query(
    `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL statement_timeout = 0;
     SET LOCAL idle_in_transaction_session_timeout = 0`,
  );
  await holdOffRetiring(session);
  if (source.database === 'files') await copyCluster(draft, session, dataDir);
  else await draft.add(DUMP, dumpOf(source.databaseUrl));
  const madeAt = new Date().toISOString();
  const damaged = await copyDepots(draft, session);
  for (const name of SMALL_FILES) await draft.addIfThere(name, join(dataDir, name));
  // This fails if the session ended on the way, and depots may then have been retired.
  await session.query('COMMIT');
  const { folders, files } = draft;
  const manifest: Manifest = {
    format: FORMAT,
    madeAt,
    database: source.database,
    encoding: await encodingOf(session),
    folders,
    files,
    damaged,
  };
  await writeHashed(join(folder, MANIFEST), [Buffer.from(JSON.stringify(manifest, null, 1))]);
  return manifest;
}

export function backUp(folder: string, settings: Settings): Promise<void> {
  return withTeardown(async (defer) => {
    const source = await findSource(settings, defer);
    const bus = openBusAs('les backup', { ...settings, databaseUrl: source.databaseUrl });
    defer(() => bus.close());
    if (!(await hasTable(bus.db, 'les.migration')))
      throw new Error('Les has never run on that database, so there is nothing to back up.');
    await makeEmptyFolder(folder, settings.dataDir);
    const client = bus.db.createClient().on('error', () => {});
    await client.connect();
    defer(() => client.end());

    const deed = { action: 'backup.make', target: { folder }, changes: false };
    const { files, damaged } = await audited(
      bus.db,
      { ...settings, databaseUrl: source.databaseUrl },
      deed,
      () =>
        write(folder, source, client, settings.dataDir).catch(async (error: unknown) => {
          for (const name of await namesIn(folder))
            await rm(join(folder, name), { recursive: true });
          throw error;
        }),
    );
    const depots = plural(files.filter(({ name }) => name.startsWith('depots/')).length, 'depot');
    const bytes = formatBytes(files.reduce((sum, { size }) => sum + size, 0));
    const database =
      source.database === 'files' ? 'the embedded database' : withoutPassword(source.databaseUrl);
    printLine(`Backed up ${database} and ${depots} to ${folder} (${bytes}).`);
    if (damaged.length > 0) {
      throw new Error(
        `The backup lacks contents: ${plural(damaged.length, 'depot is', 'depots are')} missing or too short on this machine, such as ${damaged[0]}.`,
      );
    }
  });
}
