import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { reportExit, type Bus } from '#bus';
import { MEDIA_TABLES } from '#catalog';
import { runEtl } from '#etl';
import { eventually } from '../../../../test/server.js';
import { startEtl } from '../../../../test/stack.js';
import { makeFolder } from '../testing/pipeline.js';
import { noise, pngOf } from '../testing/samples.js';
import { fileOf, md5sOf, startLab, tpifOf, type Lab } from './testing/lab.js';

const TABLES = ['les.depot', 'les.content', ...MEDIA_TABLES.toReversed(), 'les.deleted_media'];
const FILES = {
  deleted: { shared: 'in two media', dead: 'in one that is deleted' },
  kept: { shared: 'in two media', own: 'in one that stays', large: noise(1_500_000) },
  spare: { more: 'in a third depot' },
};

let lab: Lab;
let ids: Record<keyof typeof FILES, string>;
const saved = makeFolder();

beforeAll(async () => {
  lab = await startLab();
  ids = {
    deleted: await lab.load(FILES.deleted),
    kept: await lab.load(FILES.kept),
    spare: await lab.load(FILES.spare),
  };
  const etl = await lab.start('maintenance');
  await lab.maintain('delete-media', { mediaId: ids.deleted });
  await etl.stop();
  writeFileSync(join(lab.depotDir, 'old.ToBeDeleted'), 'x');
  cpSync(lab.depotDir, saved, { recursive: true });
  for (const [n, table] of TABLES.entries())
    await lab.rows(`CREATE TABLE saved${n} AS TABLE ${table}`);
});

async function restore() {
  rmSync(lab.depotDir, { recursive: true });
  cpSync(saved, lab.depotDir, { recursive: true });
  const empty = TABLES.toReversed().map((table) => `DELETE FROM ${table}`);
  const fill = TABLES.map(
    (table, n) => `INSERT INTO ${table} OVERRIDING SYSTEM VALUE TABLE saved${n}`,
  );
  await lab.rows(`DO $$ BEGIN ${[...empty, ...fill].join('; ')}; END $$`);
}

/**
 * All that outlasts a process is its commits and its files. So this stops an ETL dead just before, or
 * just after, one of its commits: the transaction rolls back, and no line of its code runs again.
 */
function mortal(bus: Bus, fatalPoint: number) {
  const forever = new Promise<never>(() => {});
  let points = 0;
  let dead = false;
  let announce: () => void;
  const died = new Promise<true>((resolve) => (announce = () => resolve(true)));
  const reachPoint = () => (dead ||= ++points === fatalPoint);
  const die = () => (announce(), forever);
  const guarded = (sql) => ({ query: (...args) => (dead ? forever : sql.query(...args)) });

  async function transaction(work, options) {
    if (dead) return forever;
    let counts = false;
    const run = async (sql) => {
      // Its heartbeat and its start-up commit too, and say nothing of the task.
      const query = (text, values) => {
        counts ||= text.includes('les.maintenance_run');
        return sql.query(text, values);
      };
      const result = await work({ query });
      if (dead || (counts && reachPoint())) throw new Error('killed');
      return result;
    };
    const result = await bus.db
      .transaction(run, options)
      .catch((error) => (dead ? die() : Promise.reject(error)));
    return counts && reachPoint() ? die() : result;
  }
  const db = {
    ...bus.db,
    ...guarded(bus.db),
    within: (ms) => guarded(bus.db.within(ms)),
    transaction,
  };
  return { bus: { ...bus, db } as Bus, died };
}

async function expectNothingLost(media: (keyof typeof FILES)[]) {
  for (const name of media)
    expect(await lab.readBack(ids[name])).toMatchObject(md5sOf(FILES[name]));
}

const count = async (from) => (await lab.rows(`SELECT FROM ${from}`)).length;
const photo = fileOf('drive.png', pngOf(4));

const TASKS = {
  'clean-database': { done: async () => (await count('les.content')) === 4 },
  'consolidate-depots': { done: async () => (await count('les.depot')) === 1 },
  'delete-depots': { done: () => !lab.depots().includes('old.ToBeDeleted') },
  'optimize-database': { done: () => true },
  'reindex-media': {
    before: () => lab.rows('DELETE FROM les.content_words'),
    body: () => ({ mediaId: ids.kept }),
    done: async () => (await count('les.content_words')) === 2,
  },
  'set-primary-photo': {
    body: () => ({ mediaId: ids.kept, path: photo }),
    done: async () => (await lab.request(`/media/${ids.kept}/photo`)).ok,
  },
  'import-tpif': {
    before: async () => rmSync(await lab.depotOf(ids.spare)),
    body: async () => ({ mediaId: ids.spare, path: await tpifOf(FILES.spare) }),
    done: async () => (await lab.readBack(ids.spare)).more === md5sOf(FILES.spare).more,
    spoils: true,
  },
  'delete-media': {
    body: () => ({ mediaId: ids.spare }),
    done: async () => (await count(`les.file WHERE media_id = '${ids.spare}'`)) === 0,
    spoils: true,
  },
};

test('a real process killed while it consolidates loses nothing, and the next finishes the run', async () => {
  await restore();
  const blocker = lab.bus.db.createClient();
  await blocker.connect();
  await blocker.query('BEGIN; SELECT FROM les.content ORDER BY size DESC LIMIT 1 FOR UPDATE');
  const etl = await startEtl('maintenance', {
    databaseUrl: lab.bus.databaseUrl,
    dataDir: lab.dataDir,
  });
  const { id } = await lab.api('/maintenance/consolidate-depots', {});
  const blocked = () =>
    lab.rows(
      "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'transactionid' AND query LIKE 'UPDATE les.content%'",
    );
  await eventually(blocked, [{}]);
  await lab.shows(`/maintenance/runs/${id}`, { state: 'running', percent: expect.any(Number) });
  etl.signal('SIGKILL');
  await etl.exited;
  await blocker.end();
  await expectNothingLost(['kept', 'spare']);

  await eventually(() => lab.rows('SELECT FROM les.claim FOR UPDATE'), [{}]);
  await reportExit(lab.bus, etl, { blame: true, reason: 'it was killed' });
  await lab.shows(`/maintenance/runs/${id}`, {
    state: 'queued',
    detail: expect.stringContaining('interrupted'),
  });
  const next = await lab.start('maintenance');
  expect(await lab.ended(id).finally(next.stop)).toMatchObject({ state: 'done' });
  await expectNothingLost(['kept', 'spare']);
});

test.each(Object.keys(TASKS))(
  '%s, killed at each of its commits in turn, loses nothing and is finished',
  async (task) => {
    const { before, body, done, spoils } = TASKS[task];
    const safe: (keyof typeof FILES)[] = spoils ? ['kept'] : ['kept', 'spare'];
    const log = { warn() {} };
    for (let point = 1; ; point++) {
      await restore();
      await before?.();
      const { id } = await lab.api(`/maintenance/${task}`, (await body?.()) ?? {});
      const { bus, died } = mortal(lab.bus, point);
      const victim = runEtl(await lab.create('maintenance'), { bus, log });
      const wasKilled = await Promise.race([died, lab.ended(id).then(() => false)]);
      void victim.stop();
      await expectNothingLost(safe);

      // As the minute of the dead writer's lease would.
      await lab.rows('UPDATE les.depot SET open_until = now()');
      await reportExit(lab.bus, victim, { blame: true, reason: 'it was killed' });
      const next = runEtl(await lab.create('maintenance'), { bus: lab.bus, log });
      expect(await lab.ended(id).finally(next.stop)).toMatchObject({ state: 'done' });
      await expectNothingLost(safe);
      expect(await done(), `after a kill at point ${point}`).toBe(true);
      if (!wasKilled) return expect(point).toBeGreaterThan(3);
    }
  },
);
