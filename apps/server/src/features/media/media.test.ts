import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, test } from 'vitest';
import { registerEtl, send } from '#bus';
import { routes } from '#contract';
import { fileMessage } from '../../../../../test/messages.js';
import { startTestEtl, startTestServer, type TestServer } from '../../../../../test/server.js';

let les: TestServer;
beforeAll(async () => {
  les = await startTestServer({ etlTimeoutMs: 2000 });
  await les.api('/queue-settings/*', { retryAfterMs: 1 }, 'PUT');
});

/** A load that has begun, with these files waiting in a queue of its own. */
async function loadWith(files, { bus, sender } = les) {
  const [mediaId, queue] = [randomUUID(), `queue-${randomUUID().slice(0, 8)}`];
  const etl = { name: queue, queue, stage: 2 };
  await registerEtl(bus, etl);
  const outgoing = files.map((fields) => ({ queue, message: fileMessage({ ...fields, mediaId }) }));
  await bus.db.transaction((sql) => send(bus, sql, outgoing));
  await sender({ mediaId }).say('Idle');
  return { mediaId, media: `/media/${mediaId}`, queue, etl };
}

const audited = async (id) =>
  (await les.api('/audit?limit=1000')).items
    .filter(({ target }) => target.id === id)
    .map(({ action, outcome }) => `${action} ${outcome}`);

describe.concurrent("an operator's actions", () => {
  test('retrying what failed ends in a plain complete once it works', async () => {
    const { mediaId, media, etl } = await loadWith([{}, {}]);
    let broken = true;
    await startTestEtl(les.bus, {
      ...etl,
      handle() {
        if (broken) throw new Error('The decoder is missing');
      },
    });
    await les.shows(media, { state: 'complete-with-errors', deadLetters: 2, received: '0' });
    broken = false;
    expect(await les.api(`${media}/retry`, {})).toEqual({ retried: 2, released: 0 });
    await les.shows(media, { state: 'complete', deadLetters: 0, sent: '2', received: '2' });
    expect(await audited(mediaId)).toEqual(['media.retry done']);
  });

  test('a discarded dead letter stays in the report, and the load keeps its errors', async () => {
    const { mediaId, media, etl } = await loadWith([{ depotFilename: 'bad.zip' }]);
    await startTestEtl(les.bus, { ...etl, handle: () => Promise.reject(new Error('corrupt')) });
    await les.shows(media, { deadLetters: 1 });
    expect(await les.api('/dead-letters/discard', { mediaId })).toEqual({ count: 1 });
    await les.shows(media, { state: 'complete-with-errors', deadLetters: 0, lost: 1 });
    await les.shows(`${media}/report`, {
      omissions: [
        {
          kind: 'lost',
          path: 'bad.zip',
          reason: expect.stringMatching(/^Discarded by administrator.*corrupt/),
        },
      ],
    });
  });

  test('a higher priority moves waiting work ahead of older loads', async () => {
    const older = await loadWith([{}, {}]);
    const mediaId = randomUUID();
    const message = fileMessage({ mediaId });
    await les.bus.db.transaction((sql) => send(les.bus, sql, [{ queue: older.queue, message }]));
    await les.sender({ mediaId }).say('Idle');
    await les.shows(`/media/${mediaId}`, { priority: 1000 });
    expect(await les.api(`/media/${mediaId}/priority`, { priority: 2000 })).toEqual({ changed: 1 });

    const order = [];
    await startTestEtl(les.bus, {
      ...older.etl,
      handle: (job) => void order.push(job.message.mediaId),
    });
    await les.shows(older.media, { state: 'complete' });
    expect(order).toEqual([mediaId, older.mediaId, older.mediaId]);
    expect(await les.api(`/media/${mediaId}`)).toMatchObject({ priority: 2000 });
    expect(await audited(mediaId)).toEqual(['media.priority done']);
  });

  test('finishing a stalled load anyway names each file that was left, and happens only once', async () => {
    const { mediaId, media, queue } = await loadWith([
      { depotFilename: 'a.txt' },
      { depotFilename: 'b.txt' },
    ]);
    await les.shows(media, { state: 'stalled', diagnosis: { code: 'no-etl', queue } });
    await les.api(`${media}/finish`, {});
    await les.shows(media, { state: 'complete-with-errors', deadLetters: 2 });
    const report = routes.getReport.response.parse(await les.api(`${media}/report`));
    expect(report.omissions.map(({ path }) => path).sort()).toEqual(['a.txt', 'b.txt']);
    expect(report.timeline.map(({ kind }) => kind)).toEqual(
      expect.arrayContaining(['stalled', 'finished-anyway']),
    );
    expect((await les.request(`${media}/finish`, { method: 'POST' })).status).toBe(409);
    expect(await audited(mediaId)).toEqual(['media.finish failed', 'media.finish done']);
  });

  test('an unattended site finishes a load with messages unaccounted for, and says so', async () => {
    const own = await startTestServer({ etlTimeoutMs: 500, finishStalledAfterMs: 300 });
    const mediaId = randomUUID();
    await own.sender({ mediaId }).say('Idle', { sent: 5, received: 2 });
    await own.shows(`/media/${mediaId}`, { state: 'complete-with-errors' });
    await own.shows(`/media/${mediaId}/omissions`, { items: [{ kind: 'lost', count: 3 }] });
    await own.shows('/audit', { items: [{ actor: 'Les', action: 'media.finish' }] });
  });

  test('names are text in the CSV report', async () => {
    const names = ['=1+1', '@SUM(A1)', '<img src=x onerror=alert(1)>', 'a,"b"\nc'];
    const { media, etl } = await loadWith(names.map((depotFilename) => ({ depotFilename })));
    await startTestEtl(les.bus, {
      ...etl,
      handle: (job) => job.problem({ path: job.message.depotFilename, reason: '-2+3' }),
    });
    await les.shows(media, { state: 'complete-with-errors' });
    const csv = await (await les.request(`${media}/report.csv`)).text();
    const rows = parse(csv, { columns: true }).filter(({ section }) => section === 'not processed');
    expect(rows.map(({ path }) => path)).toEqual(["'=1+1", "'@SUM(A1)", names[2], names[3]]);
    expect(rows[0].detail).toBe("'-2+3");
  });
});

test('media are searched, sorted and paged, each once', async () => {
  const names = ['Pile 100%', 'Pile b', 'Pile a', 'Pile c', 'Pile a'];
  for (const name of names)
    await les.api('/media', { path: tmpdir(), name, investigation: 'Piles' });
  const seen = [];
  for (let cursor = ''; cursor !== null;) {
    const page = await les.api(
      `/media?search=pile&sort=name&order=asc&limit=2${cursor && `&cursor=${cursor}`}`,
    );
    seen.push(...page.items);
    cursor = page.next;
  }
  expect(seen.map(({ name }) => name)).toEqual(names.toSorted());
  expect(new Set(seen.map(({ id }) => id)).size).toBe(5);
  expect((await les.api('/media?search=%25')).items).toMatchObject([{ name: 'Pile 100%' }]);
  expect((await les.api('/investigations')).items).toMatchObject([{ name: 'Piles', media: 5 }]);
});

test.for(
  [
    ['/media?limit=1001', undefined, 400, /limit.*1000/],
    ['/media?cursor=nonsense', undefined, 400, /cursor/],
    ['/media/not-a-guid', undefined, 400, /GUID/],
    [`/media/${randomUUID()}`, undefined, 404, /no media/],
    ['/media', '{"path": "/no/such/folder"}', 400, /\/no\/such\/folder/],
    ['/media', '{"paht": "/"}', 400, /paht/],
    ['/media', '{"path": ', 400, /not valid JSON/],
    ['/media', `{"path": "${'x'.repeat(256 * 1024)}"}`, 413, /262 kB/],
  ].map(([path, body, status, detail]) => ({ path, body, status, detail })),
)(
  'a bad request gets $status and a problem that says $detail',
  async ({ path, body, status, detail }) => {
    const headers = { 'content-type': 'application/json' };
    const response = await les.request(path, { method: body ? 'POST' : 'GET', headers, body });
    expect(response.headers.get('content-type')).toContain('application/problem+json');
    expect(await response.json()).toMatchObject({ status, detail: expect.stringMatching(detail) });
  },
);
