import type { FileMessage } from '#codec';
import type { Job } from '#etl';
import type { Results } from './results.js';

/** A way of putting files to a command's program. */
export interface Runner {
  /** `path` is the file's in the catalog. */
  handle(job: Job<FileMessage>, path: string, results: Results): Promise<void>;
  close?(): Promise<void>;
}
