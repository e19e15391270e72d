import { beforeAll, expect, test } from 'vitest';
import { eventually, startTestServer, type TestServer } from '../../../../../test/server.js';
import {
  addUser,
  bearer,
  callerAt,
  nextEvent,
  openSocket,
  PASSWORD,
  signIn,
} from './testing/callers.js';

let les: TestServer;
/** A second node, behind a proxy on this machine. */
let proxied: TestServer;

const from = (address: string) => ({ 'x-forwarded-for': address });
const dump = (call: ReturnType<typeof callerAt>) =>
  call('POST', '/dumps').then(({ status }) => status);

beforeAll(async () => {
  les = await startTestServer();
  proxied = await startTestServer({
    bus: les.bus,
    trustedProxies: ['127.0.0.1'],
    basePath: '/tools/les',
  });
  for (const name of ['day-shift', 'guessed-at'])
    await les.api('/access/users', { name, role: 'operator', password: PASSWORD });
});

test('a password gives a cookie that works on every node, until its owner signs out', async () => {
  const { setCookie, body, cookie, csrfToken, call } = await signIn(les.url, ' Day-Shift ');
  expect(body).toMatchObject({ name: 'day-shift', role: 'operator' });
  expect(setCookie).toMatch(/Path=\/; .*HttpOnly; SameSite=Strict$/);
  const elsewhere = callerAt(proxied.url, { cookie, 'x-csrf-token': csrfToken });
  expect(await dump(elsewhere)).toBe(202);
  const socket = await openSocket(proxied.url, { extraHeaders: { cookie }, auth: { csrfToken } });
  const closed = nextEvent(socket, 'disconnect');

  expect((await call('DELETE', '/session')).status).toBe(204);
  expect(await dump(elsewhere)).toBe(401);
  expect(await closed).toBe('io server disconnect');
});

test('a cookie changes nothing without its CSRF token, or for a page of another origin', async () => {
  const { cookie, csrfToken } = await signIn(les.url, 'day-shift');
  const sound = { cookie, 'x-csrf-token': csrfToken };
  const tries = [
    [{ cookie }, 403],
    [{ cookie, 'x-csrf-token': 'another' }, 403],
    [{ ...sound, origin: 'http://127.0.0.1:1' }, 403],
    [{ ...sound, origin: 'null' }, 403],
    [{ ...sound, 'sec-fetch-site': 'same-site' }, 403],
    [{ ...sound, origin: 'http://lab.example', 'x-forwarded-host': 'lab.example' }, 403],
    [{ ...sound, ...bearer('wrong') }, 401],
    [bearer(cookie.split('=')[1]!), 401],
    [{ ...sound, origin: les.url }, 202],
  ] as const;
  for (const [headers, status] of tries)
    expect(await dump(callerAt(les.url, headers)), JSON.stringify(headers)).toBe(status);

  await expect(openSocket(les.url, { extraHeaders: { cookie } })).rejects.toThrow('CSRF');
  const foreign = { origin: 'http://lab.example' };
  await expect(
    openSocket(les.url, { extraHeaders: { cookie, ...foreign }, auth: { csrfToken } }),
  ).rejects.toThrow('another origin');
  expect((await signIn(les.url, 'day-shift', PASSWORD, foreign)).status).toBe(403);
});

test('a trusted proxy is believed about the address, the host and HTTPS', async () => {
  const forwarded = {
    ...from('192.0.2.7'),
    'x-forwarded-host': 'lab.example',
    'x-forwarded-proto': 'https',
    origin: 'https://lab.example',
  };
  const { setCookie, cookie, csrfToken } = await signIn(
    proxied.url,
    'day-shift',
    PASSWORD,
    forwarded,
  );
  expect(setCookie).toMatch(/Path=\/tools\/les; .*Secure/);
  await openSocket(proxied.url, { extraHeaders: { ...forwarded, cookie }, auth: { csrfToken } });
  await signIn(les.url, 'day-shift', 'wrong', from('192.0.2.8'));
  expect((await les.api('/audit?action=session.sign-in&limit=2')).items).toMatchObject([
    { actor: 'nobody', outcome: 'refused', address: '127.0.0.1', target: { name: 'day-shift' } },
    { actor: 'day-shift', outcome: 'done', address: '192.0.2.7', via: 'password' },
  ]);
});

test('five guesses are all that one machine gets, even at once, and they lock no other out', async () => {
  const attempt = (address: string, password: string) =>
    signIn(proxied.url, 'guessed-at', password, from(address));
  const guesses = await Promise.all(
    Array.from({ length: 8 }, (_, index) => attempt('192.0.2.1', `guess ${index}`)),
  );
  expect(guesses.map(({ status }) => status).sort()).toEqual([
    401, 401, 401, 401, 401, 429, 429, 429,
  ]);
  const locked = await attempt('192.0.2.1', PASSWORD);
  expect([locked.status, Number(locked.headers.get('retry-after')) > 0]).toEqual([429, true]);
  expect((await attempt('192.0.2.2', PASSWORD)).status).toBe(200);

  await les.bus.db.query("UPDATE les.access_attempt SET until = now() - interval '1 second'");
  expect((await attempt('192.0.2.1', PASSWORD)).status).toBe(200);
});

test('an unknown name, a wrong password and a user without one get the same answer', async () => {
  await addUser(les, 'script', 'operator');
  for (const name of ['no-such-user', 'day-shift', 'script']) {
    const { status, body } = await signIn(les.url, name, '');
    expect([status, body.detail]).toEqual([401, 'The name or the password is wrong.']);
  }
});

test('a new password ends the other sign-ins, and is the same however its accents are composed', async () => {
  await les.api('/access/users', { name: 'changer', password: PASSWORD });
  const [here, there] = [await signIn(les.url, 'changer'), await signIn(les.url, 'changer')];
  const password = 'café au lait, encore';
  const change = (currentPassword: string) =>
    here.call('PUT', '/session/password', { currentPassword, password });
  expect([(await change('wrong')).status, (await change(PASSWORD)).status]).toEqual([403, 204]);
  expect([
    (await here.call('GET', '/status')).status,
    (await there.call('GET', '/status')).status,
  ]).toEqual([200, 401]);
  expect((await signIn(les.url, 'changer', password.normalize('NFD'))).status).toBe(200);
});

test.each([
  ['revoked', (user) => les.api(`/access/tokens/${user.tokenId}`, undefined, 'DELETE')],
  ['disabled', (user) => les.api(`/access/users/${user.name}`, { disabled: true }, 'PATCH')],
  ['removed', (user) => les.api(`/access/users/${user.name}`, undefined, 'DELETE')],
] satisfies [string, (user: { name: string; tokenId: string }) => unknown][])(
  'a token that is %s stops at once, and its socket on another node is closed',
  async (name, end) => {
    const user = await addUser(les, name, 'operator');
    const closed = nextEvent(
      await openSocket(proxied.url, { auth: { token: user.token } }),
      'disconnect',
    );
    await end(user);
    expect((await user.call('GET', '/status')).status).toBe(401);
    expect(await dump(callerAt(proxied.url, bearer(user.token)))).toBe(401);
    await closed;
  },
);

test('a token and a sign-in end by themselves', async () => {
  const { token } = await les.api('/access/tokens', {
    user: 'day-shift',
    name: 'brief',
    expiresInSeconds: 0.5,
  });
  await eventually(() => callerAt(les.url, bearer(token))('GET', '/status'), { status: 401 });
  const { cookie } = await signIn(les.url, 'day-shift');
  const { rows } = await les.bus.db.query(
    "SELECT DISTINCT (expires_at - created_at)::text AS life FROM les.access_key WHERE kind = 'cookie'",
  );
  expect(rows).toEqual([{ life: '12:00:00' }]);
  await les.bus.db.query(
    "UPDATE les.access_key SET expires_at = now() WHERE kind = 'cookie'; UPDATE les.access SET version = version + 1",
  );
  await eventually(() => callerAt(les.url, { cookie })('GET', '/status'), { status: 401 });
});
