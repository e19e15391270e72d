import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';
import { io } from 'socket.io-client';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { fallBackToPolling, transportOptions } from '#contract';
import { startTestServer } from '../../../../test/server.js';

let les;
beforeAll(async () => void (les = await startTestServer()));

test.each([
  ['passes', 'websocket'],
  ['refuses', 'polling'],
  ['never answers', 'polling'],
])('behind a proxy that %s a WebSocket, deltas come by %s', async (behaviour, transport) => {
  const asked = [];
  const proxy = createServer((client) => {
    client.on('error', () => {});
    client.once('data', (head) => {
      asked.push(/transport=(\w+)/.exec(String(head))[1]);
      if (asked.at(-1) === 'websocket' && behaviour !== 'passes')
        return behaviour === 'refuses' && client.end('HTTP/1.1 403 Forbidden\r\n\r\n');
      const onward = connect(Number(new URL(les.url).port), '127.0.0.1').on('error', () => {});
      onward.write(head);
      client.pipe(onward).pipe(client);
    });
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const socket = io(`http://127.0.0.1:${(proxy.address() as AddressInfo).port}`, {
    ...transportOptions(),
    ...(behaviour === 'never answers' && { timeout: 1000 }),
    reconnectionDelay: 10,
    auth: { token: les.token },
  });
  onTestFinished(() => void (socket.close(), proxy.close()));
  fallBackToPolling(socket);

  await new Promise((resolve) => socket.once('delta', resolve));
  expect(socket.io.engine.transport.name).toBe(transport);
  expect(asked[0]).toBe('websocket');
  expect(asked.includes('polling')).toBe(transport === 'polling');
});
