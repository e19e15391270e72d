import type { Express, Request } from 'express';
import type { Socket } from 'socket.io';
import { decide, socketEvents, type Guard, type Reach, type ServerEvents } from '#contract';
import type { Context } from '../context/index.js';
import {
  asHttpError,
  checkNotForged,
  HttpError,
  identify,
  NOBODY,
  refusalOfNamedUser,
} from '../http/index.js';
import type { Actor } from '../store/access/directory.js';
import { entryFor } from '../store/audit/entry.js';
import { answerEvent } from './answer-event.js';

const CLIENT_EVENTS = new Map(Object.entries<Guard>(socketEvents.client));
const holders = new WeakMap<Socket, () => Actor | null>();

/** Who holds the socket, with their role and rules as they are now. Null once they may not. */
export function actorOf(socket: Socket): Actor | null {
  return holders.get(socket)?.() ?? null;
}

/** Ask before each emit, and name the queues that it tells of: rules change while a socket is open. */
export function maySee(socket: Socket, event: keyof ServerEvents, reach: Reach = 'every'): boolean {
  const actor = actorOf(socket);
  return actor !== null && decide(actor, socketEvents.server[event], reach).allowed;
}

/** Lets in only those who are known, checks each event that they send, and puts them out when they are revoked. */
export function guardSockets(context: Context, app: Express): void {
  const { io, directory, audit } = context;

  async function admit(socket: Socket): Promise<void> {
    // Express knows which proxies to believe about the address and the host.
    const { headers, socket: connection } = socket.request;
    const request: Request = Object.assign(Object.create(app.request) as Request, {
      headers,
      socket: connection,
    });
    const { token, csrfToken } = socket.handshake.auth;
    const address = request.ip;
    const caller = await identify(context, request, {
      token: typeof token === 'string' ? token : undefined,
      fresh: !context.node.databaseError,
    });
    try {
      if (!caller)
        throw (
          refusalOfNamedUser(context, request) ??
          new HttpError(401, 'Sign in, or send a valid token.')
        );
      checkNotForged(caller, request, csrfToken);
      const { allowed, reason } = decide(caller.actor, socketEvents.server.delta, 'every');
      if (!allowed) throw new HttpError(403, reason);
    } catch (error) {
      await audit.fail(entryFor(caller?.actor ?? NOBODY, 'socket.connect', address), error);
      throw error;
    }
    const { kind, digest } = caller.actor.key;
    holders.set(socket, () => directory.find(kind, digest));
    socket.use(([event, ...rest], next) => {
      permit(socket, String(event), address).then(
        () => next(),
        (error: unknown) => answerEvent(rest, asHttpError(error).message),
      );
    });
  }

  async function permit(socket: Socket, event: string, address?: string): Promise<void> {
    const [actor, guard] = [actorOf(socket), CLIENT_EVENTS.get(event)];
    const entry = entryFor(actor ?? NOBODY, guard?.action ?? 'socket.emit', address);
    const { allowed, reason } =
      actor && guard
        ? decide(actor, guard, guard.scope ? 'some' : 'every')
        : { allowed: false, reason: actor ? 'There is no such event.' : 'Sign in again.' };
    if (!allowed) {
      const refusal = new HttpError(403, reason);
      await audit.fail(entry, refusal);
      throw refusal;
    }
    // Not waited for, so that events are heard in the order in which they came.
    if (guard?.audited || guard?.method !== 'get') void audit.tally({ ...entry, outcome: 'done' });
  }

  io.use((socket, next) => {
    admit(socket).then(
      () => next(),
      (error: unknown) => next(new Error(asHttpError(error).message)),
    );
  });
  directory.onRefresh(() => {
    for (const socket of io.sockets.sockets.values())
      if (!maySee(socket, 'delta')) socket.disconnect(true);
  });
}
