/** Walks the contract with real things to find, so a later route cannot forget a denied queue. */
import { randomUUID } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { ensureQueues, registerEtl, send } from '#bus';
import { addressOf, routes, type Delta, type Route } from '#contract';
import { eventually, startTestServer, type TestServer } from '../../../../../test/server.js';
import { addUser, bearer, openSocket } from './testing/callers.js';
import { sampleRequest } from './testing/sample.js';

const SECRETS = /sealed|Decrypt|payroll/;
const ROUTES = Object.entries<Route>(routes).filter(
  ([, { action }]) => !/^(session|access|password)\./.test(action),
);
const letter = randomUUID();
let les: TestServer;
let mediaId: string;

/** All that the queue has, and every policy that could take it away later. */
async function holdings() {
  const { rows } = await les.bus.db.query(
    `SELECT (SELECT json_agg(s ORDER BY "QueueItemID") FROM ${les.bus.table('sealed')} s) AS messages,
       (SELECT json_agg(id) FROM les.dead_letter WHERE queue = 'sealed') AS letters,
       (SELECT json_agg(name) FROM les.registry WHERE queue = 'sealed') AS etls,
       (SELECT count(*) FROM les.halted_media WHERE halt = 'stopping') AS stops,
       (SELECT count(*) FROM les.maintenance_run WHERE task = 'delete-media') AS deletions`,
  );
  const about = async (path: string) =>
    (await les.api(path)).items.filter((item: object) => SECRETS.test(JSON.stringify(item)));
  const settings = await les.api('/queues/sealed/settings');
  return [rows, await about('/bridges'), await about('/routes'), settings];
}

/** The route's sample, aimed at the load, the dead letter, the ETL and the bridge that there are. */
function requestsFor(name: string, route: Route) {
  const count = { fields: 0 };
  sampleRequest(route, () => String(count.fields++));
  return Array.from({ length: count.fields + 1 }, (_, aimed) => {
    let field = 0;
    const { params, query, body } = sampleRequest(route, () =>
      field++ === aimed ? 'sealed' : 'spare',
    );
    const real = {
      id: route.path.startsWith('/dead-letters') ? letter : mediaId,
      name: { bridges: 'copies', registry: 'Decrypt' }[route.path.split('/')[1]!],
      pattern: aimed ? 'sealed' : 's*',
      task: 'delete-media',
    };
    for (const [key, value] of Object.entries(real))
      if (params?.[key] && value) params[key] = value;
    const more = {
      startMaintenance: { mediaId },
      moveMessages: { all: true },
      purgeMessages: { all: true },
      discardDeadLetters: aimed ? { mediaId, queue: undefined } : {},
      changeQueueSettings: { expireAfterMs: 100 },
      replaceQueueSettings: { maxLength: 1 },
    }[name];
    const unfiltered = aimed === count.fields && query ? { ...query, queue: undefined } : query;
    return { params, query: unfiltered, body: body && { ...body, ...more } };
  });
}

async function ask(route: Route, request: { body?: object }, token: string) {
  const response = await fetch(les.url + addressOf(route, request), {
    method: route.method.toUpperCase(),
    headers: { 'content-type': 'application/json', ...bearer(token) },
    body: JSON.stringify(request.body),
  });
  return { status: response.status, text: await response.text() };
}

beforeAll(async () => {
  les = await startTestServer({ etlTimeoutMs: 500 });
  const { bus } = les;
  await bus.db.transaction((sql) => ensureQueues(bus, sql, ['sealed', 'spare']));
  await registerEtl(bus, { name: 'Decrypt', queue: 'sealed', stage: 2, fileTypes: [7] });
  mediaId = (await les.api('/media', { path: import.meta.dirname })).id;
  await les.api('/queues/load/purge', { all: true });
  const fill = () =>
    bus.db.transaction((sql) =>
      send(bus, sql, [{ queue: 'sealed', message: { kind: 'load', mediaId, path: '/payroll' } }]),
    );
  await fill();
  await les.api('/queues/sealed/purge', { all: true });
  await fill();
  await bus.db.query(
    `INSERT INTO les.dead_letter (id, queue, row, reason, cause, file_id, tries, media_id, etl, subject, counted_as)
     VALUES ($1, 'sealed', '{}', 'payroll broke', 'payroll broke', $1, 3, $2, 'Decrypt', 'payroll.xls', 'deadLetters')`,
    [letter, mediaId],
  );
  await les.api('/queues/sealed/pause', {});
  await les.api(
    '/bridges/copies',
    { source: 'spare', target: 'sealed', selector: 'length < 0' },
    'PUT',
  );
  await les.api('/alerts/silences', { kind: 'queue-congested', subject: 'sealed', seconds: 600 });
  await les.shows(`/media/${mediaId}`, { state: 'stalled', diagnosis: { queue: 'sealed' } });
});

test.each(['*', 'queue.*', 'queue.read'])(
  'no route shows a queue on which %s is denied',
  async (action) => {
    const rule = { effect: 'deny', action, queue: 'seale?' };
    const { token } = await addUser(les, `reader${action.length}`, 'administrator', rule);
    const telling: string[] = [];
    for (const [name, route] of ROUTES.filter(([, { method }]) => method === 'get')) {
      // The description of the API is the same on every bus.
      if (route === routes.getOpenApi) continue;
      for (const request of requestsFor(name, route)) {
        const { status, text } = await ask(route, request, token);
        expect(status, `${name}: ${text}`).toBeLessThan(500);
        expect(text.match(SECRETS)?.input, name).toBeUndefined();
        if (
          action === '*' &&
          route !== routes.record &&
          SECRETS.test((await ask(route, request, les.token)).text)
        )
          telling.push(name);
      }
    }
    // The walk would prove nothing on a bus where there was nothing to show.
    if (action === '*')
      expect(telling).toEqual(
        expect.arrayContaining([
          ...['getMedia', 'listOmissions', 'listTimeline', 'getReport', 'downloadReportCsv'],
          ...[
            'downloadReportText',
            'listRegistry',
            'listBridges',
            'listAudit',
            'getSummary',
            'getMetrics',
          ],
        ]),
      );
  },
);

test('the load looks no cleaner for it, over HTTP and on the socket', async () => {
  const rule = { effect: 'deny', action: 'queue.*', queue: 'sealed' };
  const { call, token } = await addUser(les, 'viewer', 'viewer', rule);
  const figures = ({ media, omissions }) => [
    [media.state, media.lost, media.deadLetters],
    omissions.map(({ kind, count }) => [kind, count]),
  ];
  const path = `/media/${mediaId}/report`;
  expect(figures((await call('GET', path)).body)).toEqual(figures(await les.api(path)));

  const deltas: Delta[] = [];
  (await openSocket(les.url, { auth: { token } })).on('delta', (delta) => deltas.push(delta));
  await eventually(() => [deltas.length > 0], [true]);
  await les.api(`/media/${mediaId}/priority`, { priority: 5 });
  await eventually(() => deltas.flatMap(({ media }) => media).at(-1), {
    state: 'stalled',
    diagnosis: { queue: '(hidden)' },
  });
  expect(JSON.stringify(deltas)).not.toMatch(SECRETS);
});

test.each(['*', 'queue.*', 'queue.purge'])(
  'no route takes messages from a queue on which %s is denied',
  async (action) => {
    const rule = { effect: 'deny', action, queue: 'seale?' };
    const { token } = await addUser(les, `changer${action.length}`, 'administrator', rule);
    const before = await holdings();
    // These put back or reorder, which a rule on purging alone leaves open.
    const harmless = action === 'queue.purge' ? /^retry|[pP]riori/ : /^$/;
    for (const [name, route] of ROUTES.filter(([, { method }]) => method !== 'get')) {
      if (harmless.test(name)) continue;
      for (const request of requestsFor(name, route)) await ask(route, request, token);
      expect(await holdings(), name).toEqual(before);
    }
  },
);

test('a media that has nothing in the queue can still be deleted', async () => {
  const rule = { effect: 'deny', action: 'queue.*', queue: 'sealed' };
  const { call } = await addUser(les, 'tidy', 'operator', rule);
  const { status } = await call('POST', '/maintenance/delete-media', { mediaId: randomUUID() });
  expect(status).toBe(202);
});
