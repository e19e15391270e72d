import { randomUUID } from 'node:crypto';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { ensureQueues, openBus, registerEtl } from '#bus';
import { depthOf, sendFiles } from '../../../../test/queues.js';
import { eventually, openTestBus, startTestServer } from '../../../../test/server.js';

const owner = await openTestBus();
const role = `les_${randomUUID().slice(0, 8)}`;
await owner.db
  .query(`CREATE ROLE ${role} LOGIN PASSWORD 'x'; GRANT ALL ON SCHEMA les, public TO ${role};
  GRANT ALL ON ALL TABLES IN SCHEMA les, public TO ${role};
  ALTER DEFAULT PRIVILEGES GRANT ALL ON TABLES TO ${role}`);
const url = Object.assign(new URL(owner.databaseUrl), { username: role, password: 'x' });
const bus = openBus({ databaseUrl: url.href });
const les = await startTestServer({ bus });
afterAll(() => les.stop().then(bus.close));

const queueNamed = async (name) => (await les.api('/queues')).items.find((q) => q.name === name);
const create = (name) => owner.db.transaction((sql) => ensureQueues(owner, sql, [name]));

async function balancedLoad() {
  const mediaId = randomUUID();
  const etl = les.sender({ mediaId, stage: 2 });
  await etl.say('Hasher', { sent: 1, received: 1 });
  await etl.say('Idle');
  return `/media/${mediaId}`;
}

async function session() {
  const client = owner.db.createClient();
  onTestFinished(() => client.end());
  await client.connect();
  return client;
}

test.each([
  ['locked', 'BEGIN; LOCK TABLE locked', 'COMMIT', /locked it/],
  ['closed', `REVOKE ALL ON closed FROM ${role}`, `GRANT ALL ON closed TO ${role}`, /no right/],
  [
    'altered',
    'ALTER TABLE altered RENAME "MediaID" TO m',
    'ALTER TABLE altered RENAME m TO "MediaID"',
    /column/,
  ],
])(
  'a queue that is %s is shown and alerted, and holds back only verdicts',
  async (queue, harm, mend, reason) => {
    await create(queue);
    await eventually(() => queueNamed(queue), { unreadable: null });
    const other = await session();
    await other.query(harm);
    const load = await balancedLoad();
    await les.shows(load, { state: 'loading', diagnosis: { code: 'queue-unreadable', queue } });
    const live = await sendFiles(owner, 3);
    await eventually(() => queueNamed(live.queue), { waiting: 3, unreadable: null });
    expect(await les.api(`${live.media}/priority`, { priority: 7 })).toMatchObject({
      changed: 3,
    });
    const alerts = async () => (await les.api('/alerts')).items.filter((a) => a.subject === queue);
    await eventually(alerts, [{ kind: 'queue-unreadable', detail: expect.stringMatching(reason) }]);
    expect((await queueNamed(queue)).unreadable.reason).toMatch(reason);
    expect((await les.request(`/queues/${queue}/messages`)).status).toBe(
      queue === 'altered' ? 404 : 409,
    );
    expect(await les.api(load)).toMatchObject({ state: 'loading' });
    await other.query(mend);
    await les.shows(load, { state: 'complete' });
  },
);

test('a load can be stopped past a closed queue, and others end once it is excluded', async () => {
  await create('private');
  await owner.db.query(`REVOKE ALL ON private FROM ${role}`);
  const [stopped, load] = [await sendFiles(owner, 2), await balancedLoad()];
  await les.shows(stopped.media, { state: 'loading' });
  await les.api(`${stopped.media}/stop`, undefined, 'POST');
  await les.shows(stopped.media, { state: 'complete-with-errors' });
  expect(JSON.stringify(await les.api(`${stopped.media}/omissions`))).toContain('“private”');
  await les.api('/queues/private/exclude', undefined, 'POST');
  await les.shows(load, { state: 'complete' });
});

test('a start message for a queue that is locked against writers is sent when the lock goes', async () => {
  await registerEtl(owner, { name: 'Report', queue: 'report', stage: 9, mode: 'linear' });
  const other = await session();
  await other.query('BEGIN; LOCK TABLE report IN SHARE MODE');
  await les.shows(await balancedLoad(), {
    diagnosis: { code: 'queue-unreadable', queue: 'report' },
  });
  await other.query('COMMIT');
  await eventually(async () => [await depthOf(owner, 'report')], [1]);
  expect(les.logged.filter(({ level }) => Number(level) >= 50)).toEqual([]);
});
