import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { alert } from '#contract';
import { eventually, startTestServer, type TestServer } from '../../../../../test/server.js';
import { startReceiver, type Receiver } from '../../../../../test/webhook-receiver.js';
import { review } from './review.js';
import { addDeadLetters, fillQueue } from './testing/provoke.js';

let les: TestServer;
let hook: Receiver;
beforeAll(async () => {
  hook = await startReceiver();
  const webhooks = [{ name: 'chat', url: hook.url, minSeverity: 'info' as const }];
  les = await startTestServer({ etlTimeoutMs: 500, webhooks });
  await startTestServer({ bus: les.bus, etlTimeoutMs: 500, webhooks });
});
afterAll(() => hook.close());

const about = async (subject, server = les) =>
  (await server.api('/alerts?limit=1000')).items.filter((each) => each.subject === subject);
const stands = async (subject, fields) => (await eventually(() => about(subject), [fields]))[0];
const told = (subject, ...changes) =>
  eventually(
    () => hook.events({ subject }),
    changes.map((change) => ({ type: `alert.${change}` })),
  );
const discard = (queue) => les.api('/dead-letters/discard', { queue });
const setMarks = (server, queue, settings) =>
  server.bus.db.query('INSERT INTO les.queue_setting (pattern, settings) VALUES ($1, $2)', [
    queue,
    settings,
  ]);

/** Raises another alert and waits for its event, by when any earlier one has been sent too. */
async function allIsTold() {
  const marker = randomUUID();
  await addDeadLetters(les.bus, marker);
  await told(marker, 'raised');
}

describe.concurrent('with two nodes', () => {
  test('a hundred processes of one ETL that time out are one alert, which clears when they are back', async () => {
    const senders = Array.from({ length: 100 }, (_, pid) => les.sender({ pid }));
    const sayAll = (name) =>
      les.bus.db.transaction(async (sql) => {
        for (const sender of senders) await sender.say(name, {}, sql);
      });
    await sayAll('Hasher');
    const raised = await stands('Hasher', { kind: 'etl-timed-out', count: 100, clearedAt: null });
    expect(alert.parse(raised).title).toBe('100 processes of Hasher timed out.');
    await sayAll('Idle');
    await told('Hasher', 'raised', 'cleared');
  });

  test('loads that stall for one reason are one critical alert, and each finish is announced once', async () => {
    const ids = [randomUUID(), randomUUID(), randomUUID()];
    const sayAll = (counts) =>
      les.bus.db.transaction(async (sql) => {
        for (const mediaId of ids) {
          const sender = les.sender({ mediaId });
          await sender.say('Loader', counts, sql);
          await sender.say('Idle', {}, sql);
        }
      });
    for (const id of ids) await fillQueue(les.bus, 'unserved', 1, id);
    await sayAll({ sent: 1 });
    await stands('no-etl:unserved', { severity: 'critical', count: 3, queue: 'unserved' });

    await sayAll({ received: 1 });
    await les.bus.db.query('DELETE FROM unserved');
    await told('no-etl:unserved', 'raised', 'cleared');
    for (const id of ids) await told(id, 'notice');
    expect(await about(ids[0])).toMatchObject([
      { kind: 'load-finished', severity: 'info', mediaId: ids[0] },
    ]);
  });

  test('congestion is raised at the high-water mark, and cleared only below the low one', async () => {
    const drainTo = (depth) =>
      les.bus.db.query('DELETE FROM busy WHERE ctid IN (SELECT ctid FROM busy OFFSET $1)', [depth]);
    await setMarks(les, 'busy', { highWater: 10, lowWater: 4 });
    await fillQueue(les.bus, 'busy', 9);
    const depth = async () =>
      (await les.api('/queues')).items.filter(({ name }) => name === 'busy');
    await eventually(depth, [{ waiting: 9 }]);
    await allIsTold();
    expect(await about('busy')).toEqual([]);

    await fillQueue(les.bus, 'busy', 1);
    await stands('busy', { kind: 'queue-congested', clearedAt: null });
    await drainTo(4);
    await stands('busy', { detail: expect.stringMatching(/^4 messages/), clearedAt: null });
    await drainTo(3);
    await told('busy', 'raised', 'cleared');
  });

  test('an acknowledged alert is told again only when it has grown, and a quarter of an hour has passed', async () => {
    await addDeadLetters(les.bus, 'growing', 300);
    const [
      {
        alert: { id },
      },
    ] = await told('growing', 'raised');
    const acknowledge = () => les.request(`/alerts/${id}/acknowledge`, { method: 'POST' });
    expect(await (await acknowledge()).json()).toMatchObject({ acknowledgedBy: 'administrator' });

    await addDeadLetters(les.bus, 'growing');
    await stands('growing', { count: 301, acknowledgedBy: 'administrator' });
    await allIsTold();
    await told('growing', 'raised');
    await les.bus.db.query(
      "UPDATE les.alert SET known_at = known_at - interval '15 minutes' WHERE id = $1",
      [id],
    );
    await told('growing', 'raised', 'grew');
    await stands('growing', { acknowledgedBy: null });

    await discard('growing');
    await told('growing', 'raised', 'grew', 'cleared');
    expect((await acknowledge()).status).toBe(409);
  });

  test('a silence holds an alert back until it runs out, and one that clears meanwhile is never told', async () => {
    const silence = (subject, seconds) =>
      les.api('/alerts/silences', { kind: 'dead-letters', subject, seconds });
    const { id, until } = await silence('lasting', 3600);
    await silence('passing', 3600);
    for (const queue of ['lasting', 'passing']) await addDeadLetters(les.bus, queue);
    await stands('lasting', { silencedUntil: until });
    await stands('passing', { clearedAt: null });
    await discard('passing');
    await stands('passing', { clearedAt: expect.any(String) });
    await allIsTold();
    await told('lasting');

    await silence('lasting', 0.5);
    await les.api(`/alerts/silences/${id}`, undefined, 'DELETE');
    await told('lasting', 'raised');
    await told('passing');
  });

  test('an alert that was told before a silence is told to have cleared', async () => {
    await addDeadLetters(les.bus, 'paired');
    await told('paired', 'raised');
    await les.api('/alerts/silences', { subject: 'paired', seconds: 3600 });
    await discard('paired');
    await told('paired', 'raised', 'cleared');
  });

  test('no alert fires when Les starts on a backlog after a long time down', async () => {
    const first = await startTestServer();
    const { bus } = first;
    const sender = first.sender({ mediaId: randomUUID(), sent: 1 });
    await sender.say('Loader');
    await first.caughtUp();
    await first.stop();
    await bus.db.query(
      `UPDATE les.lease SET clock_at = clock_at - interval '1 hour', expires_at = expires_at - interval '1 hour',
         caught_up_at = caught_up_at - interval '1 hour'`,
    );
    for (let pings = 0; pings < 20; pings++) await sender.say('Ping');
    await setMarks(first, 'les', { highWater: 10 });
    const backlog = [{ name: 'les', role: 'status', waiting: 20 }];
    await bus.db.query(
      "INSERT INTO les.setting VALUES ('queues', $1) ON CONFLICT (name) DO UPDATE SET value = $1",
      [JSON.stringify(backlog)],
    );
    const congestion = await bus.db
      .transaction(async (sql) => {
        await review(sql, { catchingUp: false });
        throw (await sql.query('SELECT kind FROM les.alert')).rows;
      })
      .catch((rows) => rows);
    expect(congestion, 'at any other time').toEqual([{ kind: 'queue-congested' }]);

    const second = await startTestServer({ bus });
    await second.caughtUp(1500);
    expect((await second.api('/alerts')).items).toEqual([]);
  });
});

test('the status counts the alerts that are neither acknowledged nor silenced, of at most 50 a kind', async () => {
  for (let queue = 0; queue < 60; queue++) await addDeadLetters(les.bus, `many-${queue}`);
  await les.shows('/status', { alerts: { waiting: 50, critical: 0 } });
  const { items } = await les.api('/alerts?state=open');
  expect(items).toHaveLength(50);
  await les.api(`/alerts/${items[0].id}/acknowledge`, {});
  await les.api('/alerts/silences', { subject: items[1].subject, seconds: 60 });
  expect((await les.api('/status')).alerts.waiting).toBe(48);
});
