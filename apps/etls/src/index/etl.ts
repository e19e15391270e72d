import { setUpCatalog } from '#catalog';
import type { FileMessage, StageStartMessage } from '#codec';
import { defineEtl, type EtlDefinition, type Job } from '#etl';
import { INDEX } from '../common/declarations.js';
import { indexFile } from './index-file.js';
import { rebuildIndex } from './rebuild.js';
import { findUnindexed, type TextFile } from './store.js';

type Taken = FileMessage | StageStartMessage;

function report(job: Job, { id, path }: TextFile, reason: string): void {
  job.problem({ fileId: id, path, reason: `It could not be indexed: ${reason}` });
}

/** Makes text files searchable. Contents that have been indexed for any file are not read again. */
export function createIndexEtl(): EtlDefinition<Taken> {
  let unindexed = new Map<string, TextFile>();
  const inThisBatch = new Set<string | null>();

  return defineEtl<Taken>({
    ...INDEX,
    // Under 0.1.0 it was a linear stage, whose start message may still be waiting.
    kinds: ['file', 'stage-start'],
    setUp: setUpCatalog,
    async beforeBatch(messages, sql) {
      const ids = messages.flatMap((message) => (message.kind === 'file' ? message.fileId : []));
      unindexed = new Map((await findUnindexed(sql, ids)).map((file) => [file.id, file]));
      inThisBatch.clear();
    },
    async handle(job) {
      const { message } = job;
      if (message.kind === 'stage-start') {
        await rebuildIndex(job, message.mediaId, (file, reason) => report(job, file, reason));
        return;
      }
      const file = unindexed.get(message.fileId);
      if (!file || inThisBatch.has(file.sha256)) return;
      const failure = await indexFile(job, file, () => job.checkpoint());
      if (failure) report(job, file, failure);
      else inThisBatch.add(file.sha256);
    },
  });
}
