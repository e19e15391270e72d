import { setFlagsFromString } from 'node:v8';
import type { Logger } from 'pino';
import type { Bus, EtlDeclaration } from '#bus';
import { startServer, type RunningServer } from '#server';
import { ensureToken } from '../data-folder/token.js';
import type { Settings } from '../settings/index.js';
import { serverOptionsOf } from './server-options.js';

/** `etls` are needed by loads, besides those that the settings declare. */
export function openServer(
  settings: Settings,
  { bus, log, etls = [] }: { bus: Bus; log: Logger; etls?: EtlDeclaration[] },
): Promise<RunningServer> {
  // On a large machine V8 would let garbage grow to several times the live heap.
  setFlagsFromString('--heap-growing-percent=30');
  const options = serverOptionsOf(settings);
  const token = settings.token ?? ensureToken(settings.dataDir);
  return startServer({ ...options, bus, log, token, etls: [...etls, ...settings.etls] });
}
