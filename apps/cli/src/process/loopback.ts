import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Server } from 'node:net';

export const LOOPBACK = '127.0.0.1';

/** Listens on a port (0 for any that is free), and hangs up on whoever calls. */
export async function holdPort(port = 0, host = LOOPBACK): Promise<[Server, number]> {
  const server = createServer((socket) => socket.destroy()).listen(port, host);
  await once(server, 'listening');
  return [server, (server.address() as AddressInfo).port];
}

/** A port that was free a moment ago. Fails if the one asked for is not. */
export async function freePort(port = 0, host = LOOPBACK): Promise<number> {
  const [server, held] = await holdPort(port, host);
  await once(server.close(), 'close');
  return held;
}

/**
 * Whether a process exists and its port answers. Either alone proves little: process ids are
 * reused, and a container without an init keeps dead ones for good.
 */
export async function isListening(pid: number, port: number): Promise<boolean> {
  if (!processExists(pid) || !(port > 0 && port < 65_536)) return false;
  const socket = connect({ port, host: LOOPBACK, signal: AbortSignal.timeout(5000) });
  try {
    await once(socket, 'connect');
    return true;
  } catch (error) {
    return (error as Error).name === 'AbortError';
  } finally {
    socket.destroy();
  }
}

export function processExists(pid: number): boolean {
  if (!(pid > 0)) return false;
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
