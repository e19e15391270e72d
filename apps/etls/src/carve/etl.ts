import { setUpCatalog } from '#catalog';
import type { CarveMessage, FileMessage } from '#codec';
import { defineEtl } from '#etl';
import { CARVE } from '../common/declarations.js';
import { blockOf, cut } from './cut.js';
import { scan } from './scan.js';

type Carvable = FileMessage | CarveMessage;

/** Cuts raw images and files of unknown type into blocks, and finds JPEG, PNG and PDF in blocks. */
export const carveEtl = defineEtl<Carvable>({
  ...CARVE,
  kinds: ['file', 'carve'],
  // The kit takes fewer once they are slow, and gives back those that it does not soon reach.
  batchSize: 256,
  setUp: setUpCatalog,
  handle(job) {
    const { message } = job;
    if (message.kind === 'carve') return scan(job, message);
    if (message.depotFilename !== '' || !message.contents) return cut(job, message);
    // A carve message has no room for contents, so these cannot be passed on.
    const whole = { ...message, length: BigInt(message.contents.length) };
    return scan(job, blockOf(whole, 0), message.contents);
  },
});
