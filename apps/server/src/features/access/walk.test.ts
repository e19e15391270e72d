/** Walks the contract, so a route or an event is covered from the moment that it is declared. */
import { beforeAll, describe, expect, test } from 'vitest';
import {
  actionOf,
  addressOf,
  ROLES,
  routes,
  socketEvents,
  type Guard,
  type Route,
} from '#contract';
import { startTestServer, type TestServer } from '../../../../../test/server.js';
import { namingFields } from '../../http/reach.js';
import { addUser, bearer, nextEvent, openSocket } from './testing/callers.js';
import { sampleRequest, shapeOf } from './testing/sample.js';

const ROUTES = Object.entries<Route>(routes);
const GUARDED = ROUTES.filter(([, route]) => route.role !== 'anyone');
const RULED = GUARDED.filter(([, route]) => !route.action.startsWith('session.'));
const CLIENT_EVENTS = Object.entries<Guard>(socketEvents.client);
const suffices = (role: string, guard: Guard) =>
  ROLES.indexOf(role as never) >= ROLES.indexOf(guard.role as never);

let les: TestServer;
let readOnly: TestServer;
const tokens: Record<string, string> = {};

async function ask(route: Route, token?: string, request = sampleRequest(route), url = les.url) {
  const response = await fetch(url + addressOf(route, request), {
    method: route.method.toUpperCase(),
    headers: { 'content-type': 'application/json', ...(token && bearer(token)) },
    body: JSON.stringify(request.body),
  });
  const text = await response.text();
  return { status: response.status, detail: response.ok ? '' : JSON.parse(text).detail };
}

async function refusalOf(token: string, event: string) {
  const socket = await openSocket(les.url, { auth: { token } });
  const answer = await socket.emitWithAck(event, {});
  socket.close();
  return answer?.error;
}

beforeAll(async () => {
  les = await startTestServer();
  readOnly = await startTestServer({ bus: les.bus, readOnly: true });
  for (const role of ROLES) tokens[role] = (await addUser(les, `a-${role}`, role)).token;
  const deny = { effect: 'deny', action: '*' };
  tokens.denied = (await addUser(les, 'denied', 'administrator', deny)).token;
  tokens.fenced = (
    await addUser(les, 'fenced', 'administrator', { ...deny, queue: 'sealed*' })
  ).token;
  tokens.granted = (
    await addUser(les, 'granted', 'viewer', { effect: 'allow', action: '*' })
  ).token;
});

test('only the routes that sign in are open to anyone', () => {
  expect(ROUTES.filter(([, route]) => route.role === 'anyone').map(([name]) => name)).toEqual([
    'signIn',
    'signInByLink',
  ]);
});

test('no route lets a viewer change anything but their own sign-in', () => {
  const changing = GUARDED.filter(([, route]) => route.method !== 'get' && route.role === 'viewer');
  expect(changing.map(([name]) => name)).toEqual(['signOut', 'changePassword']);
});

test.each(GUARDED)(
  '%s refuses nobody, a wrong token, and each role below its own',
  async (_name, route) => {
    expect((await ask(route)).status).toBe(401);
    expect((await ask(route, 'not-a-token')).status).toBe(401);
    for (const role of ROLES) {
      const { status, detail } = await ask(route, tokens[role]);
      if (!suffices(role, route)) {
        expect([status, detail]).toEqual([403, `This takes the role ${route.role}, not ${role}.`]);
        continue;
      }
      expect(detail, role).not.toMatch(/takes the role|no such route/);
      expect([401, 500], `${role}: ${detail}`).not.toContain(status);
    }
  },
);

test.each(RULED)(
  '%s obeys rules and read-only mode, and its refusal is audited',
  async (_name, route) => {
    expect(await ask(route, tokens.denied)).toEqual({
      status: 403,
      detail: 'A rule forbids it: deny denied *.',
    });
    const action = actionOf(route, sampleRequest(route).params ?? {});
    const { items } = await les.api('/audit?actor=denied&limit=1000');
    expect(items).toContainEqual(expect.objectContaining({ action, outcome: 'refused' }));

    const { detail } = await ask(route, tokens.granted);
    expect(/takes the role/.test(detail)).toBe(route.action.startsWith('access.'));

    const asReadOnly = await ask(route, tokens.administrator, undefined, readOnly.url);
    expect(asReadOnly.detail === 'Les is in read-only mode.').toBe(route.method !== 'get');
  },
);

describe('a rule on a queue', () => {
  const queueFields = (route: Route) => {
    let count = 0;
    sampleRequest(route, () => String(count++));
    return Array.from({ length: count }, (_, index) => index);
  };
  const cases = ROUTES.flatMap(([name, route]) =>
    queueFields(route).map((field) => ({ name, route, field })),
  );

  test.each(cases)(
    'stops $name when its queue field $field names that queue',
    async ({ route, field }) => {
      let index = 0;
      const request = sampleRequest(route, () =>
        index++ === field ? 'sealed-1' : 'no-such-queue',
      );
      const { status, detail } = await ask(route, tokens.fenced, request);
      // A request that is not valid does nothing either, but the walk should then be taught to make one.
      expect([status, detail]).toEqual([
        403,
        expect.stringContaining('deny fenced * on the queue sealed*'),
      ]);
    },
  );

  test('finds every field that looks as if it named a queue', () => {
    const unmarked = ROUTES.filter(([, route]) => route.scope !== 'none').flatMap(([name, route]) =>
      (['params', 'query', 'body'] as const).flatMap((part) =>
        Object.keys((route[part] && shapeOf(route[part]).properties) ?? {})
          .filter((key) => /queue|^(to|from|source|destination|target)$/i.test(key))
          .filter((key) => !namingFields(route).some((path) => path[0] === part && path[1] === key))
          .map((key) => `${name} ${part}.${key}`),
      ),
    );
    expect(unmarked).toEqual([]);
  });
});

describe('sockets', () => {
  test('nobody is let in, so no event reaches or comes from them', async () => {
    for (const auth of [{}, { token: 'not-a-token' }, { token: { length: 1 } }])
      await expect(openSocket(les.url, { auth })).rejects.toThrow(
        'Sign in, or send a valid token.',
      );
  });

  test.each(ROLES)(
    'the role %s gets deltas, and may emit just what its role allows',
    async (role) => {
      const socket = await openSocket(les.url, { auth: { token: tokens[role] } });
      expect(await nextEvent(socket, 'delta')).toHaveProperty('status.version');
      for (const [event, guard] of CLIENT_EVENTS)
        expect(/takes the role/.test(await refusalOf(tokens[role]!, event)), event).toBe(
          !suffices(role, guard),
        );
    },
  );

  test('every event obeys a rule that denies its action', async () => {
    await expect(openSocket(les.url, { auth: { token: tokens.denied } })).rejects.toThrow(
      'A rule forbids it',
    );
    for (const [index, [event, { action }]] of CLIENT_EVENTS.entries()) {
      const { token } = await addUser(les, `deaf-${index}`, 'administrator', {
        effect: 'deny',
        action,
      });
      expect(await refusalOf(token, event), event).toContain('A rule forbids it');
    }
  });

  test('an event that the contract does not list is refused, even for the administrator', async () => {
    expect(await refusalOf(les.token, 'constructor')).toBe('There is no such event.');
  });
});
