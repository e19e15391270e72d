import { setTimeout as sleep } from 'node:timers/promises';
import { isOutage } from '#bus';
import { argumentsOf, recordFolders, setUpCatalog, setUpMaintenance } from '#catalog';
import type { MaintenanceMessage } from '#codec';
import { defineEtl, type EtlDefinition, type Job } from '#etl';
import { MAINTENANCE } from '../common/declarations.js';
import type { EtlFolders } from '../common/folders.js';
import { cleanDatabase } from './clean-database.js';
import { consolidateDepots } from './consolidate-depots.js';
import { deleteDepots } from './delete-depots.js';
import { deleteMedia } from './delete-media.js';
import { importTpif } from './import-tpif.js';
import type { MediaDirectory } from './media-directory.js';
import { optimizeDatabase } from './optimize-database.js';
import { reindexMedia } from './reindex-media.js';
import { finishRun, type StartedRun, startRun } from './run-store.js';
import { setPhoto } from './set-photo.js';
import { Task, TaskFailure } from './task.js';

const TURN_POLL_MS = 250;

/** Resolves to what it did, in words. Every task can start again from the top, at any point. */
function perform(task: Task, message: MaintenanceMessage, folders: EtlFolders): Promise<string> {
  switch (message.task) {
    case 'clean-database':
      return cleanDatabase(task);
    case 'consolidate-depots':
      return consolidateDepots(task, folders.depotDir);
    case 'delete-depots':
      return deleteDepots(task, [folders.dataDir, folders.depotDir]);
    case 'delete-media':
      return deleteMedia(task, message.mediaId);
    case 'import-tpif':
      return importTpif(task, message, folders.depotDir);
    case 'optimize-database':
      return optimizeDatabase(task);
    case 'reindex-media':
      return reindexMedia(task, message.mediaId);
    case 'set-primary-photo':
      return setPhoto(task, message, folders.depotDir);
  }
}

async function waitToStart(
  job: Job<MaintenanceMessage>,
  directory: MediaDirectory,
): Promise<StartedRun> {
  for (;;) {
    const run = await startRun(job.bus, job.id, argumentsOf(job.message), directory);
    if (run) return run;
    job.progress({ subject: 'Waiting for another maintenance task to end' });
    await sleep(TURN_POLL_MS, null, { signal: job.signal });
  }
}

/**
 * A refusal of the file system is plain too. The kit might wait out a full disk, and so hold up the
 * very tasks that free space.
 */
function isPlainFailure(error: unknown): error is Error {
  return (
    error instanceof TaskFailure ||
    (error instanceof Error && 'syscall' in error && !isOutage(error))
  );
}

/** Does the eight maintenance tasks on the catalog and the depots, and tracks each as a run. */
export function maintenanceEtl(
  folders: EtlFolders,
  directory: MediaDirectory,
): EtlDefinition<MaintenanceMessage> {
  return defineEtl<MaintenanceMessage>({
    ...MAINTENANCE,
    kinds: ['maintenance'],
    batchSize: 1,
    async setUp(bus) {
      await setUpCatalog(bus);
      await setUpMaintenance(bus);
      await recordFolders(bus.db, [folders.dataDir, folders.depotDir]);
    },
    async handle(job) {
      const task = new Task(job, await waitToStart(job, directory), directory);
      const finish = (state: 'done' | 'failed', detail: string) =>
        job.write((sql) =>
          finishRun(job.bus, sql, job.id, { state, detail, figures: task.figures }),
        );
      try {
        finish('done', await perform(task, job.message, folders));
      } catch (error) {
        if (job.signal.aborted || !isPlainFailure(error)) throw error;
        finish('failed', error.message);
      } finally {
        task.close();
      }
    },
  });
}
