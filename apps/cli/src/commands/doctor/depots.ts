import { stat } from 'node:fs/promises';
import { fail, ok, quotedNames, type Finding } from './finding.js';
import { canRead, type Site } from './site.js';
import { readDepots } from './store.js';

/** Shows a share that is not mounted, or a restore that left depots behind. It reads no contents. */
export async function checkDepots({ bus, lesSchema }: Site): Promise<Finding[]> {
  if (!canRead(lesSchema, 'depot') || !canRead(lesSchema, 'content')) return [];
  const depots = await readDepots(bus.db);
  const wanting: string[] = [];
  for (const { path, needed } of depots) {
    const file = await stat(path).catch(() => undefined);
    if (!file || file.size < needed) wanting.push(path);
  }
  if (wanting.length === 0)
    return [ok(`Depots in use, each at its full length: ${depots.length}.`)];
  return [
    fail(
      `Missing or cut short on this machine: ${quotedNames(wanting)}.`,
      'Mount or restore the depots at the paths where they were written.',
    ),
  ];
}
