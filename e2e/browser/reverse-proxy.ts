import { once } from 'node:events';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';

/** A reverse proxy in front of one Les. It refuses WebSockets, and can be made to misbehave. */
export async function startReverseProxy(lesUrl: string) {
  const { hostname, port, pathname } = new URL(lesUrl);
  const prefix = pathname.replace(/\/?$/, '/');
  const faults = {
    /** Takes requests and never answers them, like a link that has gone half-open. */
    silent: false,
    /** Passes on this many POSTs to the API, but loses their answers. */
    answersToLose: 0,
  };
  const server = createServer((from, to) => {
    if (faults.silent) return;
    const { url: path = '', method, headers } = from;
    if (!path.startsWith(prefix)) return void to.writeHead(404).end();
    const onward = request({ hostname, port, path, method, headers, agent: false }, (answer) => {
      if (method === 'POST' && path.includes('/api/') && faults.answersToLose > 0) {
        faults.answersToLose -= 1;
        answer.resume();
        to.writeHead(504).end();
      } else if (!faults.silent) answer.pipe(to.writeHead(answer.statusCode!, answer.headers));
    });
    from.pipe(onward.on('error', () => to.destroy()));
    to.on('close', () => onward.destroy());
  });
  server.on('upgrade', (_, socket) =>
    socket.on('error', () => {}).end('HTTP/1.1 403 Forbidden\r\n\r\n'),
  );
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${prefix.slice(0, -1)}`,
    faults,
    restore() {
      faults.silent = false;
      server.closeAllConnections();
    },
  };
}
