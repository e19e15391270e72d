import { describe } from 'vitest';
import { startOwnPostgres } from '../../test/postgres.js';
import { makeFolder } from '../../test/stack.js';
import { eventually, shows, test, unpacked, type Lab } from './lab/index.js';
import { openLink } from './lab/link.js';

const FILES = ['a.zip', 'b.zip', 'c.zip'];

/** Les, two ETLs and an open page, in the middle of a load. */
async function midLoad(lab: Lab, url: string, args: string[] = []) {
  const [les, unpack] = await Promise.all([
    lab.les(args, url),
    lab.etl('unpack', url),
    lab.etl('inspect', url),
  ]);
  const pageShows = lab.watch(les);
  await pageShows({ status: { databaseError: null } });
  const letGo = await lab.script('unpack', 'b.zip', 'hold');
  const id = await lab.send('unpack', FILES);
  await lab.holds('b.zip', unpack);
  return { les, unpack, id, pageShows, letGo };
}

/** The load ends as if nothing had happened, and the page sees it. */
async function endsUnharmed(lab: Lab, { les, id, pageShows }, expect) {
  const media = { [id]: { state: 'complete', sent: '9', received: '9' } };
  await pageShows({ status: { databaseError: null }, media });
  expect(await lab.done(id)).toEqual(unpacked(...FILES));
  const { timeline } = await les.api(`/media/${id}/report`);
  expect(timeline.map(({ kind }) => kind)).toEqual(['started', 'finished']);
}

describe.concurrent('when the database', () => {
  test('goes half-open, the page says so, and everyone finds a new connection', async ({
    open,
    expect,
  }) => {
    const lab = await open();
    const link = await openLink(lab.databaseUrl);
    lab.atEnd(link.close);
    const load = await midLoad(lab, link.url);
    link.fail();
    await load.letGo();
    await load.pageShows({
      status: { databaseError: expect.stringMatching(/did not answer|timeout/) },
    });
    link.mend();
    await endsUnharmed(lab, load, expect);
  });

  test('restarts, the page says so, and the time without it times nobody out', async ({
    open,
    expect,
  }) => {
    const postgres = await startOwnPostgres();
    const lab = await open(postgres.url);
    try {
      const load = await midLoad(lab, postgres.url, ['--etl-timeout', '6s']);
      await postgres.stop();
      const { status } = await load.pageShows({
        status: { databaseError: expect.stringContaining('ECONNREFUSED') },
      });
      expect((await fetch(`${load.les.url}/healthz`)).status).toBe(200);
      expect((await fetch(`${load.les.url}/readyz`)).status).toBe(503);
      const later = { asymmetricMatch: (now) => Date.parse(now) > Date.parse(status.now) + 7000 };
      await load.pageShows({ status: { now: later } });

      await postgres.start();
      await load.letGo();
      await endsUnharmed(lab, load, expect);
    } finally {
      await postgres.close();
    }
  });

  test('has a full disk, the page says so, and no file is blamed', async ({ open, expect }) => {
    const lab = await open();
    const load = await midLoad(lab, lab.databaseUrl);
    // A test cannot fill a disk, so PostgreSQL is made to give the error that it would give.
    await lab.rows(
      `CREATE TABLE disk (is_full boolean); INSERT INTO disk VALUES (true);
       CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
         IF (SELECT is_full FROM disk) THEN RAISE disk_full USING message = 'No space left on device'; END IF;
         RETURN NULL; END $$`,
    );
    for (const table of ['les', 'done', 'les.lease', 'les.worker'])
      await lab.rows(
        `CREATE TRIGGER refuse BEFORE INSERT OR UPDATE ON ${table} EXECUTE FUNCTION refuse()`,
      );
    await load.letGo();
    await load.pageShows({ status: { databaseError: 'No space left on device' } });
    await load.unpack.prints(/No space left on device/);
    await lab.rows('UPDATE disk SET is_full = false');
    await endsUnharmed(lab, load, expect);
  });

  test('delivers no notification, polling carries on, and the listener tries again', async ({
    open,
    expect,
  }) => {
    const lab = await open();
    const link = await openLink(lab.databaseUrl);
    lab.atEnd(link.close);
    let listens = 0;
    link.onSend = (text, connection) =>
      text.includes('LISTEN') && (listens++, connection.silence());
    const load = await midLoad(lab, link.url);
    await load.letGo();
    await endsUnharmed(lab, load, expect);
    const first = listens;
    expect(first).toBeGreaterThanOrEqual(2);
    await eventually(() => [listens > first], [true]);
  });

  test('never gets an action’s commit, Les does not claim that it worked', async ({
    open,
    expect,
  }) => {
    const lab = await open();
    const link = await openLink(lab.databaseUrl);
    lab.atEnd(link.close);
    const [les] = await Promise.all([lab.les([], link.url), lab.etl('inspect')]);
    await les.api('/queue-settings/inspect', { retryAfterMs: 1 }, 'PUT');
    await lab.script('inspect', 'bad', 'throw');
    const id = await lab.send('inspect', ['bad']);
    await les.finished(id);
    const { items: letters } = await les.api('/dead-letters');

    for (const [path, body, statement] of [
      ['/media', { path: makeFolder() }, 'INSERT INTO les.media (id, name, path'],
      [`/media/${id}/retry`, {}, 'DELETE FROM les.dead_letter'],
      [`/media/${id}/priority`, { priority: 9 }, 'INSERT INTO les.media_priority'],
      ['/verbose', { on: true }, 'INSERT INTO "public"."les"'],
    ] as const) {
      let doomed: unknown;
      link.onSend = (text, connection) => {
        if (text.includes(statement)) doomed = connection;
        else if (connection === doomed && text.includes('COMMIT')) connection.cut();
      };
      const headers = { 'content-type': 'application/json' };
      const answer = await les.request(path, {
        method: 'POST',
        headers,
        body: JSON.stringify(body),
      });
      expect([path, answer.status]).toEqual([path, 503]);
    }
    link.onSend = undefined;
    await shows(les, '/media', { items: [{ id, pass: 1 }] });
    await shows(les, '/dead-letters', { items: letters });
    expect(await lab.rows('SELECT FROM les.media_priority')).toEqual([]);
  });
});
