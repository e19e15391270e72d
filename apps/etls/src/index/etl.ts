import { setUpCatalog } from '#catalog';
import type { StageStartMessage } from '#codec';
import { defineEtl } from '#etl';
import { INDEX } from '../common/declarations.js';
import { rebuildIndex } from './rebuild.js';

/** Makes a media's text files searchable, once all of them have been found. */
export const indexEtl = defineEtl<StageStartMessage>({
  ...INDEX,
  batchSize: 1,
  setUp: setUpCatalog,
  async handle(job) {
    await rebuildIndex(job, job.message.mediaId, ({ id, path }, reason) =>
      job.problem({ fileId: id, path, reason: `It could not be indexed: ${reason}` }),
    );
  },
});
