import { ContentStore, setUpCatalog } from '#catalog';
import type { Message } from '#codec';
import { onSharedDisk, type EtlDefinition, type Job } from '#etl';

/** The hooks of an ETL that adds contents to the catalog. */
export function storing<M extends Message>(
  depotDir: string,
  handle: (job: Job<M>, store: ContentStore) => Promise<void>,
): Pick<EtlDefinition<M>, 'setUp' | 'handle' | 'beforeCommit' | 'tearDown'> {
  let store: ContentStore | undefined;
  return {
    async setUp(bus) {
      store = new ContentStore(bus.db, { depotDir });
      await setUpCatalog(bus);
    },
    handle(job) {
      store!.onProgress = () => job.progress();
      return onSharedDisk(() => handle(job, store!));
    },
    beforeCommit: async () => store?.flush(),
    tearDown: async () => store?.close(),
  };
}
