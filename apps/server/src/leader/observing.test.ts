import { randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { ensureQueues, installTap, listQueues, registerEtl, send, type Bus } from '#bus';
import { addressOf, changesBus, routes, type Route } from '#contract';
import { fileMessage } from '../../../../test/messages.js';
import { eventually, openTestBus, startTestServer } from '../../../../test/server.js';
import { statusSender } from '../../../../test/status-sender.js';
import { sampleRequest } from '../features/access/testing/sample.js';

const INDEX = { name: 'Index', queue: 'index', stage: 9, mode: 'linear', fileTypes: [] } as const;

async function observe(bus, options = {}) {
  const own = await openTestBus({ databaseUrl: bus.databaseUrl, createQueues: false });
  return startTestServer({ bus: own, observe: true, ...options });
}

/** Every table of the bus, with each row's version and place, which any write would change. */
async function everything(bus: Bus) {
  const { rows } = await bus.db.query<{ name: string }>(
    "SELECT tablename AS name FROM pg_tables WHERE schemaname = 'public' ORDER BY 1",
  );
  const read = (name: string) => bus.db.query(`SELECT xmin, xmax, ctid, * FROM ${bus.table(name)}`);
  return Promise.all(rows.map(async ({ name }) => [name, (await read(name)).rows]));
}

describe.concurrent('an observer', () => {
  test('infers timeouts and outcomes, refuses every action, and leaves the bus as it was', async () => {
    const bus = await openTestBus();
    await registerEtl(bus, INDEX);
    await bus.db.transaction((sql) => ensureQueues(bus, sql, ['ocr', 'done']));
    await bus.db.query(`DROP TABLE maintenance; INSERT INTO "ETLRoute" VALUES (0, 42, 'done')`);
    await installTap(bus, 'les');
    const [good, stuck] = [randomUUID(), randomUUID()];
    const [finisher, hanger] = [good, stuck].map((mediaId) => statusSender(bus, { mediaId }));
    await finisher.say('Hasher', { sent: 3, received: 3 });
    await finisher.say('Idle');
    await hanger.say('Carver', { sent: 1 });
    await statusSender(bus).say('Hasher', { received: '12x' });
    const message = fileMessage({ mediaId: stuck });
    await bus.db.transaction((sql) => send(bus, sql, [{ queue: 'ocr', message }]));
    const before = await everything(bus);

    const etls = [{ ...INDEX, name: 'Other', queue: 'other' }];
    const les = await observe(bus, { etlTimeoutMs: 300, finishStalledAfterMs: 100, etls });
    await les.shows(`/media/${good}`, { state: 'complete', inferred: true, sent: '3' });
    await les.shows(`/media/${stuck}`, { state: 'stalled', inferred: true });
    await les.shows('/status', { observe: true, etls: { timedOut: 2 }, deadLetters: 0 });
    expect((await fetch(`${les.url}/readyz`)).status).toBe(200);

    const changes = Object.values<Route>(routes).filter(changesBus);
    expect(changes).toEqual(expect.arrayContaining([routes.finishMedia, routes.requestDump]));
    for (const route of changes) {
      const request = sampleRequest(route);
      const response = await les.request(addressOf(route, request).replace('/api/v1', ''), {
        method: route.method.toUpperCase(),
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(request.body),
      });
      expect((await response.json()).detail, route.action).toContain('only observes');
    }
    await les.caughtUp(1000);
    await les.stop();
    expect(await everything(bus)).toEqual(before);
  });

  test('says that it has no tap, creates nothing, and sees messages once it is given one', async () => {
    const bus = await openTestBus();
    await bus.db.query('DROP TABLE "ETLRoute", maintenance, "queue template"');
    const les = await observe(bus);
    const warning = () => les.logged.filter(({ msg }) => `${msg}`.includes('les tap install'));
    await eventually(warning, { length: 1 });

    await les.api('/taps/les', {}, 'PUT');
    const mediaId = randomUUID();
    const etl = les.sender({ mediaId });
    await etl.say('Hasher', { sent: 1, received: 1 });
    await etl.say('Idle');
    // The monitor in charge takes them, perhaps before the observer has looked.
    await bus.db.query('DELETE FROM les');
    await les.shows(`/media/${mediaId}`, { state: 'complete' });
    expect(await listQueues(bus, bus.db)).toEqual(['les']);
  });

  test('never calls a load plainly complete if the tap dropped messages during it', async () => {
    const bus = await openTestBus();
    await installTap(bus, 'les', 100);
    const [during, after] = [randomUUID(), randomUUID()];
    const etl = statusSender(bus);
    await etl.say('Hasher', { mediaId: during, sent: 1, received: 1 });
    await bus.db.transaction(async (sql) => {
      for (let count = 0; count < 101; count++) await etl.say('Idle', {}, sql);
    });
    const les = await observe(bus);
    await les.shows(`/media/${during}`, { state: 'complete-with-errors' });
    const report = await (await les.request(`/media/${during}/report.csv`)).text();
    expect(report).toContain('The tap did not copy every status message');

    await etl.say('Hasher', { mediaId: after, sent: 1, received: 1 });
    await etl.say('Idle');
    await les.shows(`/media/${after}`, { state: 'complete' });
  });

  test('gives way to a Les in charge, which trusts nothing that was inferred in its absence', async () => {
    const first = await startTestServer({ counts: 'delta' });
    const { bus } = first;
    await registerEtl(bus, INDEX);
    await installTap(bus, 'les');
    const [known, fresh, theirs] = [randomUUID(), randomUUID(), randomUUID()];
    const etl = first.sender();
    await etl.say('Hasher', { mediaId: known, sent: 2, received: 1 });
    await first.shows(`/media/${known}`, { sent: '2' });
    await eventually(() => bus.db.query('SELECT FROM les.tap_row'), { rowCount: 0 });
    const watcher = await observe(bus, { counts: 'delta' });
    expect(await watcher.api('/status')).toMatchObject({ leader: false });
    await first.stop();

    await etl.say('Hasher', { mediaId: theirs, sent: 1, received: 1 });
    await bus.db.query('DELETE FROM les');
    await etl.say('Hasher', { mediaId: known, received: 1 });
    await etl.say('Hasher', { mediaId: fresh, sent: 4, received: 4 });
    await etl.say('Idle');
    await watcher.shows('/status', { leader: true, media: { complete: 3 } });

    const second = await startTestServer({ bus, counts: 'delta' });
    const started = { state: 'loading', inferred: false, stage: 9 };
    await second.shows(`/media/${known}`, { ...started, sent: '3', received: '2' });
    await second.shows(`/media/${fresh}`, { ...started, sent: '5', received: '4' });
    await second.shows(`/media/${theirs}`, { state: 'complete', inferred: true });
    expect((await bus.db.query('SELECT FROM index')).rowCount).toBe(2);
    await watcher.shows('/status', { leader: false });
  });
});
