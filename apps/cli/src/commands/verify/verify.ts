import { realpath } from 'node:fs/promises';
import { plural } from '#base';
import { hasTable, readPlan, type Database, type Sql } from '#bus';
import { importSourceComparer, type Finding } from '#etls';
import { depotDirOf } from '../../data-folder/depots.js';
import { printLine } from '../../process/terminal.js';
import { audited } from '../../services/audited.js';
import { findBus } from '../../services/bus-settings.js';
import { chooseMedia } from '../../services/choose-media.js';
import { openBusAs } from '../../services/open-bus.js';
import type { Settings } from '../../settings/index.js';
import { auditAgain } from './audit.js';
import { readBack } from './contents.js';

const SLOW_QUERY_MS = 60 * 60_000;
const LABELS = { differs: 'Differs', unchecked: 'Not checked', checked: 'Checked' };

async function readLoad(sql: Sql, mediaId: string): Promise<{ name: string; path: string | null }> {
  const { rows } = await sql.query<{
    name: string;
    path: string | null;
    state: string;
    catalogued: boolean;
  }>(
    `SELECT name, path, state, EXISTS (SELECT FROM les.file WHERE media_id = $1) AS catalogued
     FROM les.media WHERE id = $1`,
    [mediaId],
  );
  const { name, path, state, catalogued } = rows[0]!;
  if (!state.startsWith('complete'))
    throw new Error(`${name} is ${state}. Verify it once it has ended.`);
  if (!catalogued) throw new Error(`The catalog has no file of ${name}, so it cannot be verified.`);
  return { name, path };
}

async function rootOf(sql: Sql, mediaId: string, path: string | null): Promise<string> {
  if (await hasTable(sql, 'les.source')) {
    const { rows } = await sql.query<{ root: string }>(
      'SELECT root FROM les.source WHERE media_id = $1',
      [mediaId],
    );
    if (rows[0]) return rows[0].root;
  }
  if (!path) throw new Error('Les has no record of where the source is. Leave out --source.');
  return realpath(path).catch(() => path);
}

async function examine(
  db: Database,
  mediaId: string,
  withSource: boolean,
  settings: Settings,
): Promise<void> {
  const counts = { differs: 0, unchecked: 0, checked: 0 };
  async function print(findings: AsyncIterable<Finding>): Promise<void> {
    for await (const { kind, text } of findings) {
      counts[kind]++;
      printLine(`${LABELS[kind]}: ${text}`);
    }
  }

  const sql = db.within(SLOW_QUERY_MS);
  const { name, path } = await readLoad(sql, mediaId);
  const root = withSource && (await rootOf(sql, mediaId, path));
  await db.transaction(
    async (snapshot) => {
      // Whoever reads the output may be slow.
      await snapshot.query('SET LOCAL idle_in_transaction_session_timeout = 0');
      const plan = (await hasTable(snapshot, 'les.plan'))
        ? await readPlan(snapshot, mediaId)
        : undefined;
      await print(auditAgain(snapshot, mediaId, plan));
    },
    { snapshot: true, timeoutMs: SLOW_QUERY_MS },
  );
  await print(readBack(sql, mediaId));
  if (root) {
    const { compareSource } = await importSourceComparer();
    await print(compareSource(sql, mediaId, root, [settings.dataDir, depotDirOf(settings)]));
  } else printLine('The source was not compared. Add --source for that.');

  if (counts.differs > 0)
    throw new Error(
      `${name} does not verify: ${plural(counts.differs, 'difference')}, listed above.`,
    );
  printLine(`${name}: nothing differs${counts.unchecked > 0 ? ' in what could be checked' : ''}.`);
}

/** Prints each finding as it is made. Any difference makes the command fail. */
export async function verify(media: string, source: boolean, given: Settings): Promise<void> {
  const settings = await findBus(given);
  const bus = openBusAs('les verify', settings);
  try {
    const id = (await chooseMedia(bus.db, { media }))[0]!;
    const deed = { action: 'media.verify', target: { id, source }, changes: false };
    await audited(bus.db, settings, deed, () => examine(bus.db, id, source, given));
  } finally {
    await bus.close();
  }
}
