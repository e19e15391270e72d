import { setFlagsFromString } from 'node:v8';
import type { Logger } from 'pino';
import type { Bus, EtlDeclaration } from '#bus';
import { startServer, type RunningServer, type ServerOptions } from '#server';
import { makeDataPrivate } from '../data-folder/make-private.js';
import { ensureToken } from '../data-folder/token.js';
import type { Settings } from '../settings/index.js';
import { serverOptionsOf } from './server-options.js';

type Given = Pick<ServerOptions, 'pool' | 'startCommand' | 'depotDir'> & {
  bus: Bus;
  log: Logger;
  etls?: EtlDeclaration[];
};

/** `etls` are needed by loads, besides those that the settings declare. */
export async function openServer(
  settings: Settings,
  { etls = [], ...given }: Given,
): Promise<RunningServer> {
  // On a large machine V8 would let garbage grow to several times the live heap.
  setFlagsFromString('--heap-growing-percent=30');
  await makeDataPrivate(settings.dataDir, given.log);
  const options = serverOptionsOf(settings);
  const token = settings.token ?? ensureToken(settings.dataDir);
  return startServer({ ...options, ...given, token, etls: [...etls, ...settings.etls] });
}
