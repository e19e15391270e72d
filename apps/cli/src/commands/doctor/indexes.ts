import { orElse, quotedNames, warn, type Finding } from './finding.js';
import type { Site } from './site.js';

const INDEXES = [
  {
    column: 'MediaID',
    definition: '("MediaID")',
    without: 'Les reads the whole queue to prove that a load is complete',
  },
  {
    column: 'Priority',
    definition: '("Priority" DESC, "QueueItemID") WHERE "QueueItemAvailable"',
    without: 'an ETL on the kit sorts the whole queue for every batch',
  },
];

/** Les adds no index to a table that it did not make, so it can only advise. */
export function checkIndexes({ bus, queues, settings }: Site): Finding[] {
  const work = queues.filter(({ name }) => name !== bus.statusQueue);
  const wanted = settings.observe ? INDEXES.slice(0, 1) : INDEXES;
  const findings = wanted.flatMap(({ column, definition, without }) => {
    const bare = work.filter(({ indexedBy }) => !indexedBy.includes(column)).map((q) => q.name);
    if (bare.length === 0) return [];
    return warn(
      `No index on "${column}" in ${quotedNames(bare)}, so ${without}.`,
      ...bare.map((name) => `CREATE INDEX CONCURRENTLY ON ${bus.table(name)} ${definition};`),
    );
  });
  return orElse(findings, 'No queue lacks an index.');
}
