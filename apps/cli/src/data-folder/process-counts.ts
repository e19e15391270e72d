import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { reasonOf } from '../process/terminal.js';
import { MOST_PROCESSES } from '../settings/etl-names.js';
import type { Settings } from '../settings/index.js';
import { writePrivately } from './private-file.js';

/** By an ETL's name or path: the count that someone set, and what the setting `processes` gave then. */
export type SavedCounts = Map<string, { count: number; setting?: number }>;

/** A file and not a table, since the counts decide how PostgreSQL is started. */
const fileIn = (dataDir: string): string => join(dataDir, 'processes.json');

function parse(text: string): SavedCounts {
  const saved = new Map(Object.entries(JSON.parse(text) as object)) as SavedCounts;
  for (const [etl, entry] of saved) {
    if (!Number.isInteger(entry?.count) || entry.count < 0 || entry.count > MOST_PROCESSES)
      throw new Error(`the count of ${etl} is not from 0 to ${MOST_PROCESSES}`);
  }
  return saved;
}

/** The later word holds: a count is dropped once the setting gives another number than it did. */
export function readCounts({
  dataDir,
  processes,
}: Pick<Settings, 'dataDir' | 'processes'>): SavedCounts {
  const file = fileIn(dataDir);
  if (!existsSync(file)) return new Map();
  try {
    const saved = parse(readFileSync(file, 'utf8'));
    for (const [etl, setting] of Object.entries(processes))
      if (saved.get(etl)?.setting !== setting) saved.delete(etl);
    return saved;
  } catch (cause) {
    const advice = 'Delete it to go back to the setting processes.';
    throw new Error(`Cannot read ${file}: ${reasonOf(cause)}. ${advice}`, { cause });
  }
}

export function saveCounts(dataDir: string, counts: SavedCounts): void {
  if (counts.size === 0 && !existsSync(fileIn(dataDir))) return;
  writePrivately(fileIn(dataDir), JSON.stringify(Object.fromEntries(counts), null, 2));
}
