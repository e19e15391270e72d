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
import { findLineage } from './store.js';

/** Makes an ETL of a program. Throws if the program is missing. */
export function commandEtl(command: CommandEntry): EtlDefinition {
  const { opens, stays } = command;
  const runner: Runner = new (stays ? KeepRunning : RunForEach)(command, locateProgram(command));
  return defineEtl({
    ...declarationOf(command),
    setUp: setUpCatalog,
    async handle(job) {
      if (opens.length > 0 && (await isLeftClosed(job))) return;
      const { path, generatedNames } = await findLineage(job.sql, job.message.fileId);
      // Ancestors count too, or two commands would feed each other without end.
      if (generatedNames.some((childName) => isGeneratedBy(command, childName))) return;
      job.progress({ subject: path });
      await runner.handle(job, path, new Results(job, command));
    },
    tearDown: async () => runner.close?.(),
  });
}
