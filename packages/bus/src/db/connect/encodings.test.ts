import { randomUUID } from 'node:crypto';
import { afterEach, expect, inject, test } from 'vitest';
import { runEtl } from '#etl';
import { createDatabase } from '../../../../../test/database.js';
import { sendFiles, serve } from '../../../../../test/queues.js';
import { eventually, openTestBus, startTestServer, stopAll } from '../../../../../test/server.js';
import { isOutage } from '../errors.js';
import { openDatabase } from '../failover.js';
import { ensureQueues } from '../queue-tables.js';
import { charsetOf } from './charsets.js';

afterEach(stopAll);

const TEXT = '“Отчёт” café 日本 😀 \x7f0416 \\ "{}"';

test.each([
  ['WIN1252', '€“é'],
  ['WIN1251', 'Ёж№'],
  ['LATIN2', 'Łőř'],
  ['LATIN5', 'ğış'],
  ['LATIN9', '€œž'],
  ['KOI8U', 'їжґ'],
  ['EUC_JP', '日本ｱé'],
  ['EUC_KR', '한국'],
  ['EUC_CN', '中文'],
])('%s has the bytes that PostgreSQL gives it, and holds any other text too', async (name, own) => {
  const db = openDatabase(inject('postgresUrl'), { name: 'test', poolSize: 1 });
  const { rows } = await db.query<{ bytes: Buffer }>('SELECT convert_to($1, $2) AS bytes', [
    own,
    name,
  ]);
  await db.close();
  const charset = await charsetOf(name);
  expect([charset.encode(own), charset.decode(rows[0].bytes)]).toEqual([rows[0].bytes, own]);
  expect(charset.decode(charset.encode(TEXT))).toBe(TEXT);
});

test.each(['SQL_ASCII', 'WIN1252'])(
  'on %s, an invalid byte stops nothing and is kept',
  async (name) => {
    const bus = await openTestBus({ databaseUrl: await createDatabase(name) });
    const les = await startTestServer({ bus });
    const [sender, mediaId] = [les.sender(), randomUUID()];
    await bus.db.transaction(async (sql) => {
      await sender.say('Odd', { mediaId: randomUUID(), sent: 1 }, sql);
      await sql.query(String.raw`UPDATE public.les SET "DepotFilename" = E'x\201'`);
      await sender.say('Hasher', { mediaId, sent: 5 }, sql);
    });
    await les.shows(`/media/${mediaId}`, { sent: '5' });
    const kept = await bus.db.query(
      String.raw`SELECT row->>'DepotFilename' = E'x\201' AS whole FROM les.dead_letter`,
    );
    expect(kept.rows).toEqual([{ whole: true }]);

    const { queue, ids, at, media } = await sendFiles(bus, [{}, {}]);
    const rename = `UPDATE ${bus.table(queue)} SET "DepotFilename" =`;
    await bus.db.query(String.raw`${rename} E'y\201' WHERE "QueueItemID" = $1`, [ids[0]]);
    await bus.db.query(`${rename} $2 WHERE "QueueItemID" = $1`, [ids[1], TEXT]);
    await les.shows(`${at}/messages`, { items: { length: 2 } });
    const seen = await serve(bus, queue);
    await les.shows(media, { state: 'complete', received: '2' });
    await eventually(async () => seen.map((file) => file.depotFilename).sort(), ['y\uef81', TEXT]);
  },
);

test('a name that would be cut, and an encoding that is not supported, are refused', async () => {
  const bus = await openTestBus({ databaseUrl: await createDatabase('LATIN1') });
  const create = (name) => bus.db.transaction((sql) => ensureQueues(bus, sql, [name]));
  await create('очередь');
  await expect(create('очередь'.repeat(2))).rejects.toThrow('too long');
  const etl = runEtl({ name: 'Распаковщик', queue: 'q', stage: 2, handle() {} }, { bus });
  await expect(etl.done).rejects.toThrow("too long for an ETL's name");
  const error = await openTestBus({ databaseUrl: await createDatabase('EUC_TW') }).catch((e) => e);
  expect([error.message, isOutage(error)]).toEqual([expect.stringContaining('EUC_TW'), false]);
});
