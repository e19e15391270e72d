import type { Server as HttpServer } from 'node:http';
import type { Express } from 'express';
import type { Socket } from 'socket.io';
import { SOCKET_PATH } from '#contract';
import type { Context } from '../context/index.js';
import { securityHeaders } from '../http/index.js';
import { answerEvent } from './answer-event.js';
import { guardSockets } from './socket-guard.js';

/** A browser that has this many packets waiting for it is sent no more until it has read them. */
const MAX_UNSENT = 10;
const unsent = new WeakMap<Socket['conn'], number>();

const MOST_EVENTS = 100;
const WINDOW_MS = 10_000;

/** Refuses a socket's events beyond so many in a window. It must come before any other check. */
function limitRate(socket: Socket): void {
  let [windowBegan, events] = [0, 0];
  socket.use((packet, next) => {
    const now = performance.now();
    if (events === 0 || now - windowBegan >= WINDOW_MS) [windowBegan, events] = [now, 0];
    if (++events <= MOST_EVENTS) return next();
    const error = `A socket may send ${MOST_EVENTS} events in ${WINDOW_MS / 1000} seconds.`;
    answerEvent(packet, error);
  });
}

export function keepsUp(socket: Socket): boolean {
  return (unsent.get(socket.conn) ?? 0) < MAX_UNSENT;
}

/** Serves socket.io on the server, to those who have signed in. */
export function attachSockets(context: Context, server: HttpServer, app: Express): void {
  const { io, options, basePath } = context;
  io.attach(server, {
    path: SOCKET_PATH,
    serveClient: false,
    maxHttpBufferSize: 16 * 1024,
    connectTimeout: 10_000,
  });
  // Some proxies pass the base path on and some strip it.
  const strip = (request: { url?: string }): void => {
    if (request.url?.startsWith(basePath + SOCKET_PATH))
      request.url = request.url.slice(basePath.length);
  };
  server.prependListener('request', strip).prependListener('upgrade', strip);

  io.engine.on('connection', (conn: Socket['conn']) => {
    conn.on('packetCreate', () => unsent.set(conn, (unsent.get(conn) ?? 0) + 1));
    conn.on('flush', () => unsent.set(conn, 0));
  });
  io.engine.use(securityHeaders(options));
  io.use((socket, next) => {
    limitRate(socket);
    next();
  });
  guardSockets(context, app);
}
