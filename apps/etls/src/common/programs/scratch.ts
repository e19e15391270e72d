import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Job } from '#etl';
import { cleanUpOnDeath } from './watchdog.js';

export interface Scratch {
  folder: string;
  remove(): Promise<void>;
}

/** A private folder for temporary files. It is removed even if this process is killed. */
export async function openScratch(): Promise<Scratch> {
  const folder = join(tmpdir(), `les-scratch-${randomUUID()}`);
  const unwatch = cleanUpOnDeath(folder);
  await mkdir(folder, { mode: 0o700 });
  return {
    folder,
    remove: () => rm(folder, { recursive: true, force: true, maxRetries: 3 }).then(unwatch),
  };
}

export async function withScratch<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const scratch = await openScratch();
  try {
    return await work(scratch.folder);
  } finally {
    await scratch.remove();
  }
}

/** Writes the job's file to a path, for a program that cannot read a depot. */
export function saveContents(job: Pick<Job, 'contents'>, path: string): Promise<void> {
  return pipeline(job.contents(), createWriteStream(path, { mode: 0o600 }));
}
