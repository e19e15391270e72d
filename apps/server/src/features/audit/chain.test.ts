import { beforeAll, beforeEach, expect, test } from 'vitest';
import { migrate, openBus, type Database } from '#bus';
import { createDatabase } from '../../../../../test/database.js';
import { openTestBus, startTestServer } from '../../../../../test/server.js';
import {
  CHAINED,
  columnsOf,
  finishRecord,
  recordAudit,
  tallyRecord,
} from '../../store/audit/record.js';
import { verifyAudit } from '../../store/audit/verify.js';
import { AUDIT_CHAIN_MIGRATIONS } from '../../store/schema/audit-chain.js';
import { SERVER_MIGRATIONS } from '../../store/schema/server.js';
import { pruneAudit } from './retention.js';

const DAY_MS = 86_400_000;
const DONE = {
  actor: 'ana',
  action: 'media.load',
  target: { path: 'é' },
  outcome: 'done',
} as const;
const REFUSED = columnsOf({ ...DONE, outcome: 'refused' });
const INSERT = `INSERT INTO les.audit (at, actor, action, target, outcome)
  VALUES (now() - $1::interval, 'ana', 'media.load', '{"b": 1,  "a": 2}', 'done')`;

let db: Database;
let databaseUrl: string;
const write = (age = '0') => db.query(`${INSERT} RETURNING ${CHAINED}`, [age]);
const faults = async (head?: string) =>
  (await verifyAudit(db, { head })).faults.map(({ text }) => text);
const empty = () =>
  db.query(`TRUNCATE les.audit, les.audit_link RESTART IDENTITY;
            UPDATE les.audit_head SET seq = DEFAULT, hash = DEFAULT`);

beforeAll(async () => {
  ({ db, databaseUrl } = await openTestBus());
  await migrate(db, 'server', SERVER_MIGRATIONS);
  await migrate(db, 'audit', AUDIT_CHAIN_MIGRATIONS);
});

beforeEach(async () => {
  await empty();
  for (const age of ['50 days', '40 days', '0']) await write(age);
});

test('writers on many connections, who also finish and count entries, make one chain', async () => {
  await Promise.all(
    Array.from({ length: 20 }, async () => {
      const id = await recordAudit(db, { ...DONE, outcome: 'unfinished' });
      await tallyRecord(db, REFUSED, 1);
      await finishRecord(db, id, { ...DONE, outcome: 'failed', detail: 'No room.' });
    }),
  );
  expect(await verifyAudit(db)).toMatchObject({ faults: [], head: expect.stringMatching(/^63:/) });
});

test.each([
  "at = at + interval '1 microsecond'",
  "at = 'infinity'",
  "actor = 'bob'",
  "via = ''",
  "action = 'media.read'",
  "target = '{}'",
  "outcome = 'failed'",
  "detail = '-'",
  "address = '::1'",
  'times = 2',
  "sameness = 'x'",
])('an entry is named after SET %s', async (change) => {
  await db.query(`UPDATE les.audit SET ${change} WHERE id = 2`);
  expect(await faults()).toEqual(['Entry 2 was changed.']);
});

test.each([1, 2, 3])('the removal of entry %i shows, with its link or without', async (id) => {
  await db.query('DELETE FROM les.audit WHERE id = $1', [id]);
  expect(await faults()).toEqual([`Entry ${id} was removed.`]);
  await db.query('DELETE FROM les.audit_link WHERE entry_id = $1', [id]);
  expect(await faults()).toEqual([expect.stringMatching(/gap|cut/)]);
});

test('an inserted entry and a changed link are named', async () => {
  await db.query(INSERT, ['0']);
  await db.query('UPDATE les.audit_link SET at = at - $1::interval WHERE seq = 1', ['1 day']);
  expect(await faults()).toEqual([
    expect.stringContaining('broken at entry 1'),
    'Entry 4 was inserted.',
  ]);
});

test('a kept head holds as the log grows, and catches a chain that was cut or rewritten', async () => {
  const { head } = await verifyAudit(db);
  await write();
  expect(await faults(head)).toEqual([]);
  await empty();
  expect(await faults(head)).toEqual([expect.stringContaining('was cut')]);
  for (const age of ['0', '0', '0', '0']) await write(age);
  expect(await faults()).toEqual([]);
  expect(await faults(head)).toEqual([expect.stringContaining('was rewritten')]);
});

test('a change shows even if it was given a link', async () => {
  await db.query(`UPDATE les.audit SET target = '{}' WHERE id = 1 RETURNING ${CHAINED}`);
  expect(await faults()).toEqual(['Entry 1 was changed.']);
});

test('finishing an entry does not vouch for a change that was made meanwhile', async () => {
  const id = await recordAudit(db, { ...DONE, outcome: 'unfinished' });
  await db.query("UPDATE les.audit SET at = at - interval '1 hour' WHERE id = $1", [id]);
  await finishRecord(db, id, DONE);
  expect(await faults()).toEqual([`Entry ${id} was changed.`]);
});

test('retention leaves the chain and a kept head good, and is told of', async () => {
  for (const detail of 'abc')
    await tallyRecord(db, columnsOf({ ...DONE, outcome: 'refused', detail }), 1);
  const { head } = await verifyAudit(db);
  await pruneAudit(db, { keepMs: 30 * DAY_MS, talliesEach: 2 });
  expect(await verifyAudit(db, { head, talliesEach: 2 })).toMatchObject({
    ...{ faults: [], entries: 4, tooOld: 2, tooMany: 1 },
    expired: { leastAgeDays: 40 },
  });
});

test('retention hides neither an earlier removal nor an entry that was made to look old', async () => {
  await db.query('DELETE FROM les.audit WHERE id = 1');
  await db.query("UPDATE les.audit SET at = at - interval '1 year' WHERE id = 3");
  await pruneAudit(db, { keepMs: 30 * DAY_MS, talliesEach: 2 });
  expect(await faults()).toEqual(['Entry 1 was removed.', 'Entry 3 was changed.']);
});

test('a removal that only looks like retention is named', async () => {
  await tallyRecord(db, REFUSED, 1);
  await db.query(`DELETE FROM les.audit WHERE id > 1 RETURNING ${CHAINED}`);
  expect(await faults()).toEqual([
    'Entry 3 was removed sooner than any retention allows.',
    'Entry 4 was removed sooner than any retention allows.',
    'Entry 2 was removed although older entries were kept.',
  ]);
});

test("no session's way of writing times changes a hash", async () => {
  await db.transaction(async (sql) => {
    await sql.query("SET LOCAL DateStyle = 'German'; SET LOCAL TimeZone = 'Asia/Kathmandu'");
    await finishRecord(sql, await recordAudit(sql, { ...DONE, outcome: 'unfinished' }), DONE);
  });
  const other = await openTestBus({
    databaseUrl: `${databaseUrl}?options=${encodeURIComponent('-c TimeZone=America/St_Johns')}`,
  });
  expect(await verifyAudit(other.db)).toMatchObject({ faults: [], entries: 4 });
});

test('the entries of 0.1.0 are taken in, and its node can go on writing and pruning', async () => {
  const old = openBus({ databaseUrl: await createDatabase(), name: 'les serve' });
  try {
    await migrate(old.db, 'server', SERVER_MIGRATIONS);
    await old.db.query(INSERT, ['50 days']);
    await old.db.query(`INSERT INTO les.audit (actor, action, target, outcome)
      SELECT 'ana', 'media.load', '{}', 'unfinished' FROM generate_series(1, 1100)`);
    await migrate(old.db, 'audit', AUDIT_CHAIN_MIGRATIONS);
    await old.db.query("UPDATE les.audit SET outcome = 'done' WHERE id = 2");
    await old.db.query(INSERT, ['0']);
    await old.db.query('DELETE FROM les.audit WHERE id = 1');
    const counts = { entries: 1101, adopted: 1099, byOlderNodes: 2, tooOld: 1 };
    expect(await verifyAudit(old.db)).toMatchObject({ faults: [], ...counts });
  } finally {
    await old.close();
  }
});

test.each(['WIN1252', 'SQL_ASCII'])('on %s, an entry of any text verifies', async (encoding) => {
  const bus = await openTestBus({ databaseUrl: await createDatabase(encoding) });
  const les = await startTestServer({ bus });
  for (const name of ['café', 'Дело', '\uef81'])
    await les.api(`/queues/${encodeURIComponent(name)}/pause`, undefined, 'POST').catch(() => {});
  expect((await les.api('/audit?action=queue.pause')).items).toHaveLength(3);
  expect((await verifyAudit(bus.db)).faults).toEqual([]);
});
