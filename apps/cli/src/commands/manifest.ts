import { pipeline } from 'node:stream/promises';
import type { Command } from '@commander-js/extra-typings';
import { MEDIA_HELP, withLes } from '../client/action.js';
import { printable, printAside } from '../process/terminal.js';
import { addSettings, CLIENT } from '../settings/index.js';

/** Passes the bytes on whole lines at a time, and repeats each warning on standard error. */
async function* withWarnings(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Buffer | string> {
  const { MANIFEST_WARNING } = await import('#contract');
  let rest = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([rest, chunk]);
    const whole = bytes.subarray(0, bytes.lastIndexOf('\n') + 1);
    rest = bytes.subarray(whole.length);
    const lines = whole.toString().split('\n');
    for (const line of lines)
      if (line.startsWith(MANIFEST_WARNING)) printAside(line.replace(/^#+ /, ''));
    // A file or a pipe gets the exact bytes; a terminal gets no control characters.
    yield process.stdout.isTTY ? lines.map(printable).join('\n') : whole;
  }
}

export function addManifest(program: Command): void {
  const command = program
    .command('manifest')
    .description("print the size and hashes of each file of a load's source, for hashdeep")
    .argument('<media>', MEDIA_HELP);
  addSettings(command, CLIENT).action(
    withLes(async ({ les, routes }, media) => {
      const { findMediaId } = await import('../client/media.js');
      const params = { id: await findMediaId(les, media) };
      const { body } = await les.open(routes.downloadManifest, { params });
      await pipeline(withWarnings(body!), process.stdout, { end: false });
    }),
  );
}
