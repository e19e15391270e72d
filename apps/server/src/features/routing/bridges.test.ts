import { beforeAll, describe, expect, test } from 'vitest';
import { registerEtl } from '#bus';
import { createDatabase } from '../../../../../test/database.js';
import { depthOf, newQueue, pathOf, sendFiles, serve } from '../../../../../test/queues.js';
import {
  eventually,
  openTestBus,
  startTestEtl,
  startTestServer,
  type TestServer,
} from '../../../../../test/server.js';

let les: TestServer;
let far: TestServer;
let sleeper: URL;
beforeAll(async () => {
  far = await startTestServer({ bus: await openTestBus({ schema: 'Far away' }) });
  sleeper = new URL(await createDatabase());
  const buses = { far: `${far.bus.databaseUrl}?schema=Far%20away`, sleeper: sleeper.href };
  les = await startTestServer({ buses });
});

const put = (name: string, body: object) => les.api(`/bridges/${name}`, body, 'PUT');
const remove = (name: string) => les.api(`/bridges/${name}`, undefined, 'DELETE');

async function bridged(fields: object = {}) {
  const [name, source, target] = [newQueue('bridge'), newQueue(), newQueue()];
  await put(name, { source, target, ...fields });
  await serve(les.bus, source);
  return { name, source, target, copies: `bridge ${name}` };
}

describe.concurrent('bridges', () => {
  test('copies that match wait for a subscriber that is down, and hold the load until it has them', async () => {
    const { name, source, target } = await bridged({ selector: 'length > 5' });
    const { media } = await sendFiles(les.bus, [{ length: 6n }, {}, { length: 7n }], {
      queue: source,
    });
    await les.shows(media, {
      state: 'loading',
      sent: '5',
      received: '3',
      diagnosis: { queue: target },
    });
    const seen = await serve(les.bus, target);
    await les.shows(media, { state: 'complete', received: '5' });
    await remove(name);
    await les.shows((await sendFiles(les.bus, [{ length: 8n }], { queue: source })).media, {
      state: 'complete',
      sent: '1',
    });
    expect(seen.map(({ length }) => length)).toEqual([6n, 7n]);
  });

  test('a ring of bridges gives each queue one copy', async () => {
    const ring = [newQueue(), newQueue(), newQueue()];
    await Promise.all(ring.map((source, n) => put(source, { source, target: ring[(n + 1) % 3] })));
    await sendFiles(les.bus, 1, { queue: ring[1] });
    expect(await Promise.all(ring.map((queue) => depthOf(les.bus, queue)))).toEqual([1, 1, 1]);
  });

  test("copies reach a second bus, and both buses' books balance", async () => {
    const { name, source, target, copies } = await bridged({ bus: 'far' });
    const { media } = await sendFiles(les.bus, [{ depotFilename: 'é', priority: 7 }, {}], {
      queue: source,
    });
    await les.shows(media, { state: 'complete', sent: '4', received: '4' });
    await far.shows(media, { state: 'loading', sent: '2' });
    const seen = await serve(far.bus, target);
    await far.shows(media, { state: 'complete' });
    expect(seen).toMatchObject([{}, { depotFilename: 'é', priority: 7 }]);
    await remove(name);
    await expect(les.api(`${pathOf(copies)}/count`)).rejects.toThrow('404');
  });

  test('a copy that crossed, but whose acknowledgement failed, does not cross twice', async () => {
    const { source, target, copies } = await bridged({ bus: 'far' });
    await les.bus.db.query(
      `CREATE SEQUENCE deletions;
       CREATE FUNCTION fail_once() RETURNS trigger LANGUAGE plpgsql AS $$
         BEGIN IF nextval('deletions') = 1 THEN RAISE 'The link broke'; END IF; RETURN NULL; END $$;
       CREATE TRIGGER fail_once AFTER DELETE ON ${les.bus.table(copies)} EXECUTE FUNCTION fail_once()`,
    );
    const seen = await serve(far.bus, target);
    const { media } = await sendFiles(les.bus, 3, { queue: source });
    await les.shows(media, { state: 'complete', received: '6' });
    await far.shows(media, { state: 'complete', sent: '3' });
    expect(seen).toHaveLength(3);
    expect((await les.bus.db.query('SELECT last_value FROM deletions')).rows).toEqual([
      { last_value: '2' },
    ]);
  });

  test('while a second bus is down its copies wait, with the reason, and then they cross', async () => {
    const allow = (yes: boolean) =>
      les.bus.db.query(`ALTER DATABASE ${sleeper.pathname.slice(1)} ALLOW_CONNECTIONS ${yes}`);
    await allow(false);
    const { name, source, target } = await bridged({ bus: 'sleeper' });
    const { media } = await sendFiles(les.bus, 2, { queue: source });
    await les.shows(media, {
      received: '2',
      diagnosis: {
        text: expect.stringMatching(/not reaching the bus “sleeper”.*not currently accepting/),
      },
    });
    const listed = async () =>
      (await les.api('/bridges')).items.filter((bridge) => bridge.name === name);
    expect(await listed()).toMatchObject([{ trouble: expect.any(String) }]);
    await expect(remove(name)).rejects.toThrow(/409.*still waiting/);
    await allow(true);
    await les.shows(media, { state: 'complete', received: '4' });
    await eventually(listed, [{ trouble: null }]);
    expect(await depthOf(await openTestBus({ databaseUrl: sleeper.href }), target)).toBe(2);
  });

  test('a full queue on the second bus holds the copies back, and loses none', async () => {
    const { source, target } = await bridged({ bus: 'far' });
    await far.api(`/queue-settings/${target}`, { maxLength: 2, whenFull: 'refuse' }, 'PUT');
    const { media } = await sendFiles(les.bus, 3, { queue: source });
    await les.shows(media, { diagnosis: { text: expect.stringContaining('has no room') } });
    const seen = await serve(far.bus, target);
    await les.shows(media, { state: 'complete' });
    await eventually(() => seen, [{}, {}, {}]);
  });

  test.each([
    [{ source: 'a', target: 'a' }, /400.*itself/],
    [{ source: 'les', target: 'a' }, /400.*carries no work/],
    [{ source: 'a', target: 'maintenance' }, /400.*carries no work/],
    [{ source: 'a', target: 'b', selector: 'length' }, /400.*selector/],
    [{ source: 'a', target: 'b', bus: 'constructor' }, /400.*it has far, sleeper/],
  ])('the bridge %j is refused', async (body, fault) => {
    await expect(put('wrong', body)).rejects.toThrow(fault);
  });
});

test("a linear stage's start message is not copied, so its stage runs once", async () => {
  const [linear, target] = [newQueue(), newQueue()];
  const etl = { name: linear, queue: linear, stage: 9, mode: 'linear' } as const;
  await registerEtl(les.bus, etl);
  await put(linear, { source: linear, target });
  await startTestEtl(les.bus, { ...etl, handle() {} });
  const { queue, media } = await sendFiles(les.bus, 1);
  await serve(les.bus, queue);
  await les.shows(media, { state: 'complete', sent: '2', received: '2' });
  expect(await depthOf(les.bus, target)).toBe(0);
});
