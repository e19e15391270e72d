import { beforeAll, describe, expect, test } from 'vitest';
import { startTestServer, type TestServer } from '../../../../../test/server.js';
import { addUser, bearer, callerAt, nextEvent, openSocket } from './testing/callers.js';

let les: TestServer;
/** A second node, which trusts a proxy that the tests are not. */
let wary: TestServer;

beforeAll(async () => {
  const userHeader = 'X-Forwarded-User';
  les = await startTestServer({ userHeader, trustedProxies: ['127.0.0.0/8'] });
  wary = await startTestServer({ bus: les.bus, userHeader, trustedProxies: ['192.0.2.1'] });
  await addUser(les, 'ana', 'operator');
});

describe('a sign-in link', () => {
  const follow = (secret: string) => callerAt(wary.url)('POST', '/session/link', { secret });

  test('signs in once, on any node, and is neither a token nor gives one', async () => {
    const secret = await les.makeSignInSecret(60_000);
    expect((await callerAt(les.url, bearer(secret))('GET', '/session')).status).toBe(401);
    const answers = await Promise.all([follow(secret), follow(secret), follow(secret)]);
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 401, 401]);

    const { headers, body, text } = answers.find(({ status }) => status === 200)!;
    expect(text).not.toContain(wary.token);
    const cookie = headers.get('set-cookie')!.split(';')[0]!;
    const call = callerAt(les.url, { cookie, 'x-csrf-token': body.csrfToken });
    expect((await call('GET', '/audit?outcome=done&limit=1')).body.items).toMatchObject([
      { actor: 'administrator', via: 'link', action: 'session.sign-in' },
    ]);
    await call('DELETE', '/session');
    const onOtherNode = callerAt(wary.url, { cookie, 'x-csrf-token': body.csrfToken });
    expect((await onOtherNode('POST', '/verbose', { on: false })).status).toBe(401);
  });

  test('expires', async () => {
    expect((await follow(await les.makeSignInSecret(0))).status).toBe(401);
  });
});

describe("a proxy's header", () => {
  const named = (name: string, more = {}) => ({ 'x-forwarded-user': name, ...more });
  const sessionOf = (headers: Record<string, string>, url = les.url) =>
    callerAt(url, headers)('GET', '/session');
  const connect = (url: string, extraHeaders: Record<string, string>, csrfToken?: string) =>
    openSocket(url, { extraHeaders, auth: { csrfToken }, transports: ['websocket'] });

  test('signs in a user with their own role, and the audit log names them', async () => {
    const { body } = await sessionOf(named('Ana'));
    expect(body).toMatchObject({ name: 'ana', role: 'operator', via: 'proxy' });
    const more = { 'x-csrf-token': body.csrfToken, 'x-forwarded-for': '198.51.100.7' };
    await callerAt(les.url, named('ana', more))('POST', '/verbose', { on: false });
    expect((await les.api('/audit?actor=ana')).items).toMatchObject([
      { action: 'verbose.set', outcome: 'done', via: 'proxy', address: '198.51.100.7' },
    ]);
  });

  test('is not believed from another address, whatever that says it forwards', async () => {
    const { csrfToken } = (await sessionOf(named('ana'))).body;
    const headers = named('ana', { 'x-forwarded-for': '192.0.2.1' });
    expect((await sessionOf(headers, wary.url)).status).toBe(401);
    await expect(connect(wary.url, headers, csrfToken)).rejects.toThrow('Sign in');
  });

  test.each(['stranger', 'administrator', 'ana, bob'])('gives %s nothing', async (name) => {
    const detail = expect.stringContaining(`“${name}”`);
    expect(await sessionOf(named(name))).toMatchObject({ status: 401, body: { detail } });
    expect((await les.api('/audit?limit=1')).items).toMatchObject([{ outcome: 'refused', detail }]);
  });

  test('does not make good a wrong token', async () => {
    expect((await sessionOf(named('ana', bearer('wrong')))).status).toBe(401);
  });

  test('carries no request from another site, and no change without the CSRF token', async () => {
    const { csrfToken } = (await sessionOf(named('ana'))).body;
    const change = (headers: object) =>
      callerAt(les.url, named('ana', headers))('POST', '/verbose', { on: false });
    expect((await change({})).status).toBe(403);
    await expect(connect(les.url, named('ana'))).rejects.toThrow('CSRF');
    for (const foreign of [{ origin: 'https://a.example' }, { 'sec-fetch-site': 'same-site' }]) {
      expect((await change({ ...foreign, 'x-csrf-token': csrfToken })).status).toBe(403);
      expect((await sessionOf(named('ana', foreign))).status).toBe(403);
      await expect(connect(les.url, named('ana', foreign), csrfToken)).rejects.toThrow('origin');
    }
  });

  test('opens a socket, which closes when the user is disabled', async () => {
    await addUser(les, 'leaver', 'viewer');
    const { csrfToken } = (await sessionOf(named('leaver'))).body;
    const closed = nextEvent(await connect(les.url, named('leaver'), csrfToken), 'disconnect');
    await les.api('/access/users/leaver', { disabled: true }, 'PATCH');
    await closed;
    expect((await sessionOf(named('leaver'))).status).toBe(401);
  });
});
