import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

interface Connection {
  /** Stays open, and carries nothing more in either direction. */
  silence(): void;
  cut(): void;
}

/** A TCP link to the test's database that can go half-open, as a firewall or a pulled cable makes it. */
export async function openLink(databaseUrl: string) {
  const target = new URL(databaseUrl);
  const sockets = new Set<Socket>();
  const connections = new Set<Connection>();
  let down = false;

  const server = createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
    const database = connect({ host: target.hostname, port: Number(target.port), noDelay: true });
    let silent = down;
    const connection = {
      silence: () => void (silent = true),
      cut: () => [client, database].forEach((socket) => socket.destroy()),
    };
    connections.add(connection);
    client.on('data', (bytes) => link.onSend?.(bytes.toString('latin1'), connection));
    for (const [from, to] of [
      [client, database],
      [database, client],
    ] as const) {
      sockets.add(from);
      from.on('data', (bytes) => silent || to.write(bytes));
      from.on('end', () => silent || to.end());
      from.on('error', () => silent || to.destroy());
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const link = {
    url: Object.assign(new URL(target), { port: (server.address() as AddressInfo).port }).href,
    /** Sees what a client sends before the database does. */
    onSend: undefined as ((text: string, connection: Connection) => void) | undefined,
    fail() {
      down = true;
      for (const connection of connections) connection.silence();
    },
    /** New connections work again. The old ones stay silent for good. */
    mend: () => void (down = false),
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
  return link;
}
