import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { cleanUp, makeFolder } from '../../../../test/stack.js';
import { freePort } from '../process/loopback.js';
import { claimDataFolder, findRunning } from './running.js';

afterAll(cleanUp);

test('a run file whose process id now belongs to another program does not claim the folder', async () => {
  const stale = { command: 'up', pid: process.ppid, beacon: await freePort(), url: 'http://x' };
  const dataDir = makeFolder({ 'running/1.json': JSON.stringify(stale), 'running/2.json': '{' });
  expect(await findRunning(dataDir)).toEqual([]);
  (await claimDataFolder(dataDir)).remove();
  expect(readdirSync(join(dataDir, 'running'))).not.toContain('1.json');
});
