import { createHash, randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import { installTap, openBus } from '#bus';
import { eventually, openTestBus, startTestServer } from '../../../../../test/server.js';

const verdicts = (les, expected, query = '') =>
  eventually(async () => {
    const { items } = await les.api(`/assumptions${query}`);
    return Object.fromEntries(items.map((item) => [item.id, item]));
  }, expected);

test.each([false, true])('status rows are judged as they come (observer: %s)', async (observe) => {
  const bus = await openTestBus();
  const les = await startTestServer({ bus, observe });
  if (observe) await installTap(bus, 'les', 1000);
  const unseen = { verdict: 'unseen' };
  await verdicts(les, { counts: unseen, 'received-text': unseen, 'route-table': unseen });
  await bus.db.query(`INSERT INTO "ETLRoute" VALUES (0, 7, 'maintenance')`);
  await verdicts(les, { 'route-table': { verdict: 'agrees' } });

  const sender = les.sender({ mediaId: randomUUID(), stage: 2 });
  await sender.say('Hasher', { sent: 1, received: 2 });
  await verdicts(les, {
    counts: { verdict: 'agrees', agreeing: 1 },
    'received-text': { verdict: 'agrees' },
  });
  await sender.say('Hasher', { received: '12x' });
  const example = expect.stringContaining('12x');
  await verdicts(les, { 'received-text': { verdict: 'disagrees', disagreeing: 1, example } });

  await les.stop();
  await bus.db.query(
    `UPDATE les.process SET record = (record::jsonb || '{"counting": {"way": "delta"}}')::json`,
  );
  await verdicts(await startTestServer({ bus, observe }), {
    counts: { verdict: 'disagrees', text: expect.stringContaining('increments') },
    'received-text': { disagreeing: 1 },
  });
});

test('queues are sampled, and the anonymous report holds nothing that was read', async () => {
  const bus = await openTestBus();
  const data = Buffer.from('planted contents');
  const ids = { file: randomUUID(), carve: '43617276-654d-7367-3141-592653589793' };
  await bus.db.query('CREATE TABLE "planted queue" (LIKE "queue template" INCLUDING ALL)');
  for (const row of [
    [ids.file, createHash('md5').update(data).digest('hex'), '/planted/path', data.toString('hex')],
    [ids.carve, '', '/planted/path', null],
    ['face0000-0000-0000-0000-000000000000', 'planted ETL', '1', null],
  ])
    await bus.db.query(
      `INSERT INTO "planted queue" VALUES (DEFAULT, true, 1, 0, $1, $1, $1, $1, 0, 16, $2, 0, 7, NULL, $3, false, $4)`,
      row,
    );
  const les = await startTestServer({ bus });
  await les.sender({ mediaId: randomUUID() }).say('planted ETL', { sent: 1 });
  await les.sender().say('planted ETL', { received: 'planted text' });

  const against = { verdict: 'disagrees', disagreeing: 1 };
  const expected = {
    counts: { verdict: 'agrees' },
    'inline-contents': { ...against, text: expect.stringContaining('are hex') },
    'type-numbers': { ...against, setting: 'fileTypes' },
    'status-queue': against,
    'received-text': against,
  };
  expect(JSON.stringify(await verdicts(les, expected))).toContain('planted');
  const anonymous = JSON.stringify(await verdicts(les, expected, '?anonymous=true'));
  expect(anonymous).not.toMatch(new RegExp(`planted|${ids.file}|${data.toString('hex')}`));
});

test("a warning comes before an empty route table is made on another's bus, and only there", async () => {
  const owner = await openTestBus();
  const warnings = async () => {
    const bus = openBus({ databaseUrl: owner.databaseUrl });
    const les = await startTestServer({ bus });
    await les.stop();
    await bus.close();
    return les.logged.filter(({ msg }) => `${msg}`.includes('ETLRoute'));
  };
  await owner.db.query('DROP TABLE "ETLRoute"');
  expect(await warnings()).toMatchObject([{ level: 40 }]);
  await owner.db.query('DROP TABLE "ETLRoute", "queue template", les, maintenance');
  expect(await warnings()).toEqual([]);
});
