import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

/** A server on loopback that keeps what is posted to it. Set `answer` to make it fail. */
export async function startReceiver() {
  const requests: { path: string; headers: IncomingHttpHeaders; raw: string; status: number }[] =
    [];
  const server = createServer(async (request, response) => {
    const raw = await text(request).catch(() => '{}');
    const { status, headers } = receiver.answer(JSON.parse(raw));
    requests.push({ path: request.url!, headers: request.headers, raw, status });
    response.writeHead(status, headers).end();
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');

  const receiver = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/hook/s3cret`,
    requests,
    answer: (_body): { status: number; headers?: Record<string, string> } => ({ status: 200 }),
    /** The bodies that it accepted, of alerts that have these fields. */
    events: (fields = {}) =>
      requests
        .filter(({ status }) => status === 200)
        .map(({ raw }) => JSON.parse(raw))
        .filter(({ alert }) =>
          Object.entries(fields).every(([key, value]) => alert?.[key] === value),
        ),
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
  return receiver;
}

export type Receiver = Awaited<ReturnType<typeof startReceiver>>;
