import { once } from 'node:events';
import { openBus } from '#bus';
import { CodecError, createCodec } from '#codec';
import type { Settings } from '#monitor';
import type { ServerOptions } from '../context/index.js';
import type { BeginTerm } from '../leader/leadership.js';
import { startLeaderTasks } from '../leader/tasks.js';
import { startServer, type RunningServer } from '../server.js';
import { Player, type Playing } from './player.js';
import { readRecording, type Header, type Part } from './reader.js';
import { installClock } from './store.js';

export type { ReplayEvent } from './player.js';

export interface Recording {
  header: Header;
  settings: Settings;
  parts: AsyncIterable<Part>;
}

export interface ReplayOptions
  extends
    Pick<ServerOptions, 'log' | 'host' | 'port' | 'token' | 'basePath'>,
    Omit<Playing, 'parts'> {
  /** Of an empty database that is thrown away afterwards. */
  databaseUrl: string;
}

export interface RunningReplay extends Pick<RunningServer, 'url' | 'makeSignInSecret'> {
  /** Settles when the recording has been played. The server goes on showing its last moment. */
  played: Promise<void>;
  stop(): Promise<void>;
}

/** Reads as far as the first step, so that a wrong file is refused before anything is started. */
export async function openRecording(bytes: AsyncIterable<Uint8Array>): Promise<Recording> {
  const rest = readRecording(bytes);
  const read: Part[] = [];
  let header: Header | undefined;
  for (let next = await rest.next(); !next.done; next = await rest.next()) {
    const part = next.value;
    if ('header' in part) header = part.header;
    if ('label' in part || 'step' in part) read.push(part);
    if (!('step' in part)) continue;
    const parts = (async function* () {
      yield* read;
      yield* rest;
    })();
    return { header: header!, settings: part.step.start!.state.settings, parts };
  }
  throw new CodecError('the recording ended before any Les had led, so it has nothing to play');
}

/** Starts a server that shows the recording instead of a bus. */
export async function startReplay(
  { header, settings, parts }: Recording,
  { databaseUrl, speed, onEvent, ...serving }: ReplayOptions,
): Promise<RunningReplay> {
  const { statusQueue, maintenanceQueue, fileTypes, guidOrder } = header;
  const codec = createCodec({ fileTypes, guidOrder });
  await installClock(databaseUrl, header.at);
  const bus = openBus({ databaseUrl, statusQueue, maintenanceQueue, codec, name: 'les replay' });
  let settle: ((playing: Promise<void>) => void) | undefined;
  const played = new Promise<void>((resolve) => (settle = resolve));
  // Whoever stops the replay early need not wait for it.
  played.catch(() => {});

  const beginTerm: BeginTerm = async (context, features, lease) => {
    const replay = { from: header.at, speed: speed === Infinity ? null : speed, ended: false };
    context.node.replay = replay;
    return {
      async run(signal, onStep) {
        startLeaderTasks(context, features, signal);
        const player = new Player(context, features, lease, { parts, speed, onEvent }, onStep);
        const playing = player.play(signal).finally(() => (replay.ended = true));
        settle?.(playing);
        await playing.catch(() => {});
        if (!signal.aborted) await once(signal, 'abort');
      },
    };
  };
  const finishStalledAfterMs = settings.finishStalledAfterMs ?? undefined;
  const options = { ...serving, ...settings, finishStalledAfterMs, bus, observe: true };
  const server = await startServer(options, beginTerm).catch(async (error: unknown) => {
    await bus.close();
    throw error;
  });
  const { url, makeSignInSecret } = server;
  return { url, makeSignInSecret, played, stop: () => server.stop().finally(bus.close) };
}
