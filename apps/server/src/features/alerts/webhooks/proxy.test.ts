import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { startReceiver } from '../../../../../../test/webhook-receiver.js';
import { post } from './post.js';

let [hook, proxy] = [];
let [address, asked] = ['', []];
let answerTunnel;

beforeEach(async () => {
  for (const name of ['http_proxy', 'https_proxy', 'no_proxy'])
    for (const spelling of [name, name.toUpperCase()]) vi.stubEnv(spelling, '');
  hook = await startReceiver();
  asked = [];
  answerTunnel = (socket) => socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
  const note = ({ method, url, headers }) =>
    asked.push([method, url, headers['proxy-authorization']]);
  proxy = createServer((request, response) => (note(request), response.end()));
  proxy.on(
    'connect',
    (request, socket) => (note(request), answerTunnel(socket.on('error', () => {}))),
  );
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  address = `127.0.0.1:${(proxy.address() as AddressInfo).port}`;
});
afterEach(() => {
  vi.unstubAllEnvs();
  hook.close();
  proxy.close();
});

function postWith(variables: Record<string, string>, url = hook.url, stop?: AbortSignal) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  return post({ name: 'a', url, minSeverity: 'info' }, { id: 'e', body: '{}' }, 'http://les', stop);
}
const overTls = () => hook.url.replace('http', 'https');

test.for(['HTTP_PROXY', 'http_proxy'])('%s gets plain requests, with its login', async (name) => {
  expect(await postWith({ [name]: `les:p%40ss@${address}` })).toBeNull();
  expect(asked).toEqual([['POST', hook.url, `Basic ${btoa('les:p@ss')}`]]);
  expect(hook.requests).toEqual([]);
});

test.for(['HTTPS_PROXY', 'https_proxy'])(
  '%s is asked for a tunnel, for HTTPS only',
  async (name) => {
    expect(await postWith({ [name]: `http://${address}` })).toBeNull();
    expect(await postWith({}, overTls())).toEqual({ error: 'The proxy answered 403.' });
    expect(asked).toEqual([['CONNECT', new URL(hook.url).host, undefined]]);
  },
);

test.each([
  ['NO_PROXY', 'lab.example, 127.0.0.1', 0],
  ['no_proxy', '127.0.0.0/8', 0],
  ['no_proxy', 'lab.example,*', 0],
  ['NO_PROXY', '10.0.0.0/8,::1,127.0.0.1:1', 1],
])('with %s=%s the proxy gets %i', async (name, value, count) => {
  expect(await postWith({ HTTP_PROXY: address, [name]: value })).toBeNull();
  expect([asked.length, hook.requests.length]).toEqual([count, 1 - count]);
});

test('a wrong proxy is named without its password, and is not bypassed', async () => {
  expect(await postWith({ HTTP_PROXY: 'ftp://les:hunter2@proxy' })).toEqual({
    error: 'HTTP_PROXY must be an address such as http://proxy:3128.',
  });
  expect(hook.requests).toEqual([]);
});

test('a proxy that never answers does not hold up a stop', async () => {
  const stop = new AbortController();
  answerTunnel = () => stop.abort();
  expect(await postWith({ HTTPS_PROXY: address }, overTls(), stop.signal)).toHaveProperty('error');
});
