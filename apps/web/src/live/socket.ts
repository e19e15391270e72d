import { io, type Socket } from 'socket.io-client';
import {
  fallBackToPolling,
  SOCKET_PATH,
  transportOptions,
  type ClientEvents,
  type ServerEvents,
} from '#contract';
import { call } from '../api/client.js';
import { queryClient } from '../api/query-client.js';
import { basePath, csrfToken, token } from '../api/session.js';
import { serverNow, syncClock } from '../state/clock.js';
import { linkLostAt } from '../state/link.js';
import { LiveCache } from './live-cache.js';

/** A delta comes each second, so this much silence means a dead link, even one that looks open. */
const SILENCE_MS = 6000;

export const socket: Socket<ServerEvents, ClientEvents> = io({
  path: basePath + SOCKET_PATH,
  ...transportOptions(),
  auth: (answer) => answer(token.get() ? { token: token.get() } : { csrfToken: csrfToken.get() }),
  autoConnect: false,
  reconnectionDelay: 500,
  reconnectionDelayMax: 3000,
});
const pollingUntried = fallBackToPolling(socket);
// Behind a proxy that rewrites Host, only polling can show that a cookie came from Les's own page.
socket.on('connect_error', () => {
  if (!socket.active && !token.get() && pollingUntried()) socket.connect();
});

/** Follows the server until the returned function is called. */
export function goLive(): () => void {
  const cache = new LiveCache(queryClient);
  let heardAt = serverNow();
  let watchdog: ReturnType<typeof setTimeout>;
  const lost = () => linkLostAt.set(heardAt);

  function watch(): void {
    clearTimeout(watchdog);
    watchdog = setTimeout(() => {
      lost();
      if (socket.connected) socket.disconnect();
      // socket.io gives up by itself when the server refuses it or sends it away.
      if (!socket.active) {
        socket.connect();
        // If the credentials are the cause, the 401 brings up the sign-in page.
        call('getStatus', {}).catch(lost);
      }
      watch();
    }, SILENCE_MS);
  }

  const onDelta: ServerEvents['delta'] = (delta) => {
    if (delta.status.databaseError === null) syncClock(delta.status.now);
    heardAt = serverNow();
    linkLostAt.set(null);
    watch();
    cache.apply(delta);
  };
  const onDisconnect = (reason: Socket.DisconnectReason) => {
    cache.forgetSequence();
    lost();
    // That is what happens when the credentials are revoked.
    if (reason === 'io server disconnect') call('getSession', {}).catch(lost);
  };

  socket.on('delta', onDelta).on('disconnect', onDisconnect).connect();
  watch();
  return () => {
    clearTimeout(watchdog);
    socket.off('delta', onDelta).off('disconnect', onDisconnect).disconnect();
    cache.stop();
    linkLostAt.set(null);
  };
}
