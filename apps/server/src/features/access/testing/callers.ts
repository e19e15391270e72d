import { io, type ManagerOptions, type Socket, type SocketOptions } from 'socket.io-client';
import { afterAll } from 'vitest';
import { SOCKET_PATH } from '#contract';
import type { TestServer } from '../../../../../../test/server.js';

export const PASSWORD = 'a long enough password';

const sockets: Socket[] = [];
afterAll(() => sockets.splice(0).forEach((socket) => socket.close()));

/** Calls paths below /api/v1 with these headers, and gives the answer whatever its status. */
export function callerAt(url: string, headers: Record<string, string> = {}) {
  return async (method: string, path: string, body?: unknown) => {
    const response = await fetch(`${url}/api/v1${path}`, {
      method,
      headers: { ...(body !== undefined && { 'content-type': 'application/json' }), ...headers },
      body: JSON.stringify(body),
    });
    const text = await response.text();
    const isJson = response.headers.get('content-type')?.includes('json');
    return {
      status: response.status,
      headers: response.headers,
      text,
      body: isJson ? JSON.parse(text) : undefined,
    };
  };
}

export const bearer = (token: string) => ({ authorization: `Bearer ${token}` });

/** A new user with a token, and with these rules. */
export async function addUser(les: TestServer, name: string, role: string, ...rules: object[]) {
  await les.api('/access/users', { name, role });
  for (const rule of rules) await les.api('/access/rules', { user: name, ...rule });
  const { token, id } = await les.api('/access/tokens', { user: name, name: 'test' });
  return { name, token, tokenId: id, call: callerAt(les.url, bearer(token)) };
}

export async function signIn(url: string, name: string, password = PASSWORD, headers = {}) {
  const answer = await callerAt(url, headers)('POST', '/session', { name, password });
  const setCookie = answer.headers.get('set-cookie') ?? '';
  const [cookie, csrfToken] = [setCookie.split(';')[0]!, answer.body.csrfToken];
  return {
    ...answer,
    setCookie,
    cookie,
    csrfToken,
    call: callerAt(url, { cookie, 'x-csrf-token': csrfToken }),
  };
}

/** Rejects with the server's reason when it is refused. */
export function openSocket(url: string, options: Partial<ManagerOptions & SocketOptions>) {
  const { origin, pathname } = new URL(url);
  const path = pathname.replace(/\/$/, '') + SOCKET_PATH;
  const socket = io(origin, { path, forceNew: true, reconnection: false, ...options });
  sockets.push(socket);
  return new Promise<Socket>((resolve, reject) =>
    socket.on('connect', () => resolve(socket)).on('connect_error', reject),
  );
}

export function nextEvent(socket: Socket, event: string) {
  return new Promise((resolve) => socket.once(event, resolve));
}
