/** Polling needs every request to reach one node, which a balancer may not arrange. A WebSocket is one request. */
const WEBSOCKET_FIRST = ['websocket', 'polling'] as const;

/** What these functions need of a socket.io client. */
interface Client {
  active: boolean;
  io: {
    opts: { transports?: unknown };
    engine: { transport: { name: string } };
    on(event: 'open', listener: () => void): unknown;
  };
  on(event: 'connect_error', listener: () => void): unknown;
}

/** Options for socket.io's `io`. Pass its socket to `fallBackToPolling` too. */
export function transportOptions(): {
  transports: (typeof WEBSOCKET_FIRST)[number][];
  tryAllTransports: boolean;
  timeout: number;
} {
  return { transports: [...WEBSOCKET_FIRST], tryAllTransports: true, timeout: 5000 };
}

/**
 * socket.io falls back by itself only when a WebSocket fails outright. A proxy may also leave it
 * unanswered, so the attempt after that starts with polling. In a later `connect_error` listener,
 * the returned function says whether polling is still to be tried.
 */
export function fallBackToPolling(socket: Client): () => boolean {
  const { io } = socket;
  let pollingFirst = false;
  let polledBeforeOpen = false;
  function startWithPolling(yes: boolean): void {
    pollingFirst = yes;
    io.opts.transports = yes ? [...WEBSOCKET_FIRST].reverse() : [...WEBSOCKET_FIRST];
  }
  const hasPolled = (): boolean => pollingFirst || io.engine.transport.name === 'polling';

  io.on('open', () => {
    // The transport may be upgraded before the server's refusal arrives.
    polledBeforeOpen = hasPolled();
    startWithPolling(false);
  });
  socket.on('connect_error', () =>
    startWithPolling(!(socket.active ? hasPolled() : polledBeforeOpen)),
  );
  return () => pollingFirst;
}
