import { setUpCatalog } from '#catalog';
import { defineEtl, type EtlDefinition } from '#etl';
import { isLeftClosed } from '../expand/left-closed.js';
import { declarationOf, type CommandEntry } from './command.js';
import { KeepRunning } from './keep-running.js';
import { locateProgram } from './locate.js';
import { isGeneratedBy } from './names.js';
import { Results } from './results.js';
import { RunForEach } from './run-for-each.js';
import type { Runner } from './runner.js';
import { readLineages, type Lineage } from './store.js';

/** Each job of a batch holds its results until the batch commits. */
const BATCH_SIZE = 1000;

/** Makes an ETL of a program. Throws if the program is missing. */
export function commandEtl(command: CommandEntry): EtlDefinition {
  const { opens, stays } = command;
  const runner: Runner = new (stays ? KeepRunning : RunForEach)(command, locateProgram(command));
  const declaration = declarationOf(command);
  let lineages = new Map<string, Lineage>();
  return defineEtl({
    ...declaration,
    batchSize: BATCH_SIZE,
    setUp: setUpCatalog,
    async handle(job) {
      if (opens.length > 0 && (await isLeftClosed(job))) return;
      const { fileId } = job.message;
      if (!lineages.has(fileId))
        lineages = await readLineages(job.bus, declaration.queue, { itemId: job.id, fileId });
      const { path, generatedNames } = lineages.get(fileId)!;
      // Ancestors count too, or two commands would feed each other without end.
      if (generatedNames.some((childName) => isGeneratedBy(command, childName))) return;
      job.progress({ subject: path });
      await runner.handle(job, path, new Results(job, command));
    },
    tearDown: async () => runner.close?.(),
  });
}
