import { freePort } from '../process/loopback.js';
import { reasonOf } from '../process/terminal.js';
import { UsageError } from '../process/usage-error.js';
import type { Settings } from '../settings/index.js';
import { readTls } from './tls.js';

/** Fails at once, and in plain words, if the server would not be able to listen. */
export async function checkAddress(settings: Settings): Promise<void> {
  const { port, host } = settings;
  readTls(settings);
  if (settings.userHeader && settings.trustedProxies.length === 0)
    throw new UsageError(
      '--user-header needs --trusted-proxies: the addresses from which that header is believed.',
    );
  await freePort(port, host).catch((cause: NodeJS.ErrnoException) => {
    const known: Record<string, string> = {
      EADDRINUSE: `Port ${port} is already in use. Stop what is using it, or choose another with --port.`,
      EACCES: `This user may not listen on port ${port}. Choose another with --port.`,
    };
    const other = `Cannot listen on --host ${host}: ${reasonOf(cause)}`;
    throw new Error(known[cause.code ?? ''] ?? other, { cause });
  });
}
