import { io, type Socket } from 'socket.io-client';
import { createCodec, type Codec } from '#codec';
import {
  fallBackToPolling,
  passesQueue,
  routes,
  SOCKET_PATH,
  transportOptions,
  type ClientEvents,
  type MessageBatch,
  type MessageFilter,
  type SeenMessage,
  type ServerEvents,
} from '#contract';
import { coverageOf } from '../../client/coverage.js';
import { reachLes, type Client } from '../../client/index.js';
import { describeRecord } from '../../message-files/describe.js';
import { printable, printAside } from '../../process/terminal.js';
import type { Settings } from '../../settings/index.js';
import { checkKinds } from './check-kinds.js';

const clock = new Intl.DateTimeFormat('en-GB', {
  ...{ hour: '2-digit', minute: '2-digit', second: '2-digit' },
  fractionalSecondDigits: 3,
});

function forPeople(codec: Codec, seen: SeenMessage): string {
  const { at, queue, message, mediaName, etl, problem } = seen;
  const place = `${clock.format(new Date(at))} ${queue}`;
  const words = describeRecord(codec, { place, message: codec.fromJson(message), format: 'jsonl' });
  const notes = [etl !== message.name && etl, mediaName, problem].filter(Boolean);
  return notes.length > 0 ? `${words} (${notes.join(', ')})` : words;
}

function lossesIn({ missed, dropped }: MessageBatch): string[] {
  return [
    ...(missed > 0 ? [`Missed ${missed} messages, which came faster than they were read.`] : []),
    ...Object.entries(dropped).map(
      ([queue, rows]) => `The tap on “${queue}” dropped ${rows} rows.`,
    ),
  ];
}

function connect(les: Client): Socket<ServerEvents, ClientEvents> {
  const { origin, pathname } = new URL(les.url);
  return io(origin, {
    ...transportOptions(),
    path: pathname.replace(/\/$/, '') + SOCKET_PATH,
    auth: { token: les.token },
    reconnectionDelayMax: 2000,
  });
}

/** Prints messages until `stop` aborts, the count is reached, or the output is closed. */
export async function watch(
  settings: Settings,
  filter: MessageFilter,
  { json, count = Infinity }: { json?: boolean; count?: number },
  stop: AbortSignal,
): Promise<void> {
  const les = await reachLes(settings);
  const codec = createCodec(await les.call(routes.getMessageFormat));
  checkKinds(codec, filter);
  const coverage = await coverageOf(les, (queue) => passesQueue(filter, queue));
  const socket = connect(les);
  const pollingUntried = fallBackToPolling(socket);
  let left = count;
  let begun = false;

  function linesOf(batch: MessageBatch): string[] {
    const items = batch.items.slice(0, left);
    left -= items.length;
    const losses = lossesIn(batch);
    losses.forEach(printAside);
    if (!json) return items.map((seen) => forPeople(codec, seen));
    const { missed, dropped } = batch;
    return [
      ...(losses.length > 0 ? [{ kind: 'note', note: 'missed', missed, dropped }] : []),
      ...items.map(({ message, at, queue }) => ({ ...message, at, queue })),
    ].map((line) => JSON.stringify(line));
  }

  await new Promise<void>((resolve, reject) => {
    const fail = (reason: string | null) => reject(new Error(`Cannot watch: ${reason}`));
    function subscribe(): void {
      socket.emit('watch', filter, ({ error }) => {
        // A Les that has just started again may still be waiting for its database.
        if (error && begun) setTimeout(() => socket.connected && subscribe(), 2000);
        else if (error) fail(error);
        else
          (begun ? ['Watching again.'] : ['Watching. Ctrl-C stops it.', ...coverage]).forEach(
            printAside,
          );
        begun = true;
      });
    }
    if (stop.aborted) resolve();
    stop.addEventListener('abort', () => resolve());
    socket.on('connect', subscribe);
    socket.on('connect_error', (error) => {
      const goesOn = socket.active && (begun || pollingUntried());
      if (!goesOn) fail(error.message);
    });
    socket.on('unwatched', ({ error }) => fail(error));
    socket.on('disconnect', (reason) => {
      if (socket.active)
        printAside('The link to Les dropped. Messages are missed until it is back.');
      else if (reason === 'io server disconnect') fail('Les no longer accepts this token.');
    });
    socket.on('messages', (batch, taken) => {
      const text = linesOf(batch).map((line) => `${printable(line)}\n`);
      process.stdout.write(text.join(''), (error) => (error || left === 0 ? resolve() : taken()));
    });
  }).finally(() => socket.close());
}
