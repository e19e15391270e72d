import { existsSync } from 'node:fs';
import { chmod, mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { plural } from '#base';
import { makeDepotFolder, moveDepots } from '#catalog';
import { depotDirOf } from '../../data-folder/depots.js';
import { writePrivately } from '../../data-folder/private-file.js';
import { claimDataFolder, unfinishedRestoreIn } from '../../data-folder/running.js';
import { environment } from '../../postgres/binaries.js';
import { startPostgres } from '../../postgres/index.js';
import { withTeardown, type Defer } from '../../process/teardown.js';
import { printLine } from '../../process/terminal.js';
import { UsageError } from '../../process/usage-error.js';
import { audited } from '../../services/audited.js';
import { openBusAs } from '../../services/open-bus.js';
import type { Settings } from '../../settings/index.js';
import { chunksOf, isMissing, namesIn, writeHashed } from './copy.js';
import { DUMP, encodingOf, loadDump } from './dump.js';
import { readManifest, type Entry, type Manifest } from './manifest.js';

const SLOW_MS = 6 * 60 * 60_000;

/** A new file system has the first, and a settings file may have been put there to say where depots go. */
const MAY_BE_THERE = ['lost+found', 'settings.json'];

async function refuseUnlessEmpty(folder: string, flag: string): Promise<void> {
  if ((await namesIn(folder)).some((name) => !MAY_BE_THERE.includes(name)))
    throw new UsageError(`${folder} is not empty. Restore into an empty ${flag}.`);
}

/** Gives the encoding of the database that is to be filled. */
async function inspectTarget(settings: Settings): Promise<string> {
  const { databaseUrl } = settings;
  if (!databaseUrl) return 'UTF8';
  const bus = openBusAs('les restore', { ...settings, databaseUrl });
  try {
    if ((await bus.db.query("SELECT FROM pg_namespace WHERE nspname = 'les'")).rowCount > 0)
      throw new UsageError('Les has used that database. Restore into an empty one.');
    return await encodingOf(bus.db);
  } finally {
    await bus.close();
  }
}

async function copyChecked(
  folder: string,
  { name, size, sha256 }: Entry,
  to: string,
): Promise<void> {
  const refusal = (why: string): Error =>
    new Error(`The backup is damaged or was cut short: ${name} ${why}. Nothing was restored.`);
  const copied = await writeHashed(to, chunksOf(join(folder, name))).catch((error: unknown) => {
    throw isMissing(error) ? refusal('is missing') : error;
  });
  if (copied.size !== size) throw refusal(`has ${copied.size} bytes, and should have ${size}`);
  if (copied.sha256 !== sha256) throw refusal('does not match its hash');
}

async function fill(
  folder: string,
  manifest: Manifest,
  settings: Settings,
  defer: Defer,
): Promise<void> {
  const { dataDir } = settings;
  const depotDir = depotDirOf(settings);
  const depotMode = await makeDepotFolder(depotDir);
  for (const name of manifest.folders)
    await mkdir(join(dataDir, name), { recursive: true, mode: 0o700 });
  for (const entry of manifest.files) {
    const [top, ...rest] = entry.name.split('/');
    const to = top === 'depots' ? join(depotDir, ...rest) : join(dataDir, entry.name);
    if (!(MAY_BE_THERE.includes(entry.name) && existsSync(to)))
      await copyChecked(folder, entry, to);
    if (top === 'depots') await chmod(to, depotMode);
  }

  let { databaseUrl } = settings;
  if (!databaseUrl) {
    const postgres = await startPostgres(join(dataDir, 'postgres'));
    defer(postgres.close);
    databaseUrl = postgres.url;
  }
  if (manifest.database === 'dump') {
    await loadDump(
      databaseUrl,
      join(dataDir, DUMP),
      settings.databaseUrl ? process.env : environment(),
    );
    await rm(join(dataDir, DUMP));
  }
  const bus = openBusAs('les restore', { ...settings, databaseUrl });
  defer(() => bus.close());
  const target = { folder, madeAt: manifest.madeAt, depotDir };
  await audited(
    bus.db,
    { ...settings, databaseUrl },
    { action: 'backup.restore', target, changes: false },
    () => bus.db.transaction((sql) => moveDepots(sql, depotDir), { timeoutMs: SLOW_MS }),
  );
  if (manifest.database === 'dump') await bus.db.within(SLOW_MS).query('ANALYZE');
}

export async function restore(folder: string, settings: Settings): Promise<void> {
  const { dataDir, databaseUrl } = settings;
  const depotDir = depotDirOf(settings);
  const manifest = await readManifest(folder);
  if (databaseUrl && manifest.database === 'files')
    throw new UsageError('That is a backup of the embedded database. Leave out --database-url.');
  await refuseUnlessEmpty(dataDir, '--data-dir');
  await refuseUnlessEmpty(depotDir, '--depot-dir');
  // Les escapes what an encoding lacks, and no conversion would undo that.
  if ((await inspectTarget(settings)) !== manifest.encoding) {
    throw new UsageError(
      `The backup is of a database in ${manifest.encoding}. Give the --database-url of an empty one with that encoding.`,
    );
  }

  const kept = [...(await namesIn(dataDir)), 'running'];
  const runFile = await claimDataFolder(dataDir);
  try {
    writePrivately(unfinishedRestoreIn(dataDir), `${folder}\n`);
    await withTeardown((defer) => fill(folder, manifest, settings, defer));
    await rm(unfinishedRestoreIn(dataDir));
  } catch (error) {
    for (const home of [depotDir, dataDir]) {
      for (const name of await namesIn(home))
        if (![...kept, 'lost+found'].includes(name))
          await rm(join(home, name), { recursive: true });
    }
    throw error;
  } finally {
    runFile.remove();
    await rm(join(dataDir, 'running'), { recursive: true, force: true });
  }
  const start = databaseUrl ? 'les serve' : 'les up';
  printLine(`Restored the backup of ${manifest.madeAt} into ${dataDir}. Start it with "${start}".`);
  if (manifest.damaged.length > 0) {
    throw new Error(
      `${plural(manifest.damaged.length, 'depot was', 'depots were')} already missing or too short when the backup was made. "les verify" names the files.`,
    );
  }
}
