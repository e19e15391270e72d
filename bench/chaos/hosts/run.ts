import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmod, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { plural } from '#base';
import { lackForHosts } from './abilities.js';

const PLAY = fileURLToPath(new URL('play.js', import.meta.url));

export interface Plan {
  seed: number;
  home: string;
  synchronous: boolean;
}

async function playSeed(plan: Omit<Plan, 'home'>): Promise<boolean> {
  const home = await mkdtemp(join(tmpdir(), 'les-hosts-'));
  // PostgreSQL runs as another user, who must be able to reach its folder.
  await chmod(home, 0o711);
  console.log(`Seed ${plan.seed} on six hosts. The log is ${join(home, 'les.log')}`);
  const command = [process.execPath, PLAY, JSON.stringify({ ...plan, home })];
  const child = spawn('unshare', ['--net', 'setpriv', '--pdeathsig=KILL', ...command], {
    stdio: ['ignore', 'inherit', 'inherit'],
  });
  const [status] = (await once(child, 'exit')) as [number | null];
  if (status === 0) await rm(home, { recursive: true, force: true, maxRetries: 10 });
  return status === 0;
}

/** Plays and prints a range of seeds. Returns whether all were sound, or nothing if the machine cannot play them. */
export async function runHosts(
  first: number,
  count: number,
  synchronous: boolean,
): Promise<boolean | undefined> {
  const lack = lackForHosts();
  if (lack) return void console.log(`No test hosts were run: this machine lacks ${lack}.`);

  const failed: number[] = [];
  for (let seed = first; seed < first + count; seed++)
    if (!(await playSeed({ seed, synchronous }))) failed.push(seed);
  const held = synchronous
    ? 'Nothing lost, nothing doubled, no load complete early.'
    : 'Each load that the standby knew of ended with a true verdict.';
  console.log(
    `\n${plural(count, 'seed')} on six hosts. ` +
      (failed.length > 0 ? `Failed: ${failed.join(', ')}.` : held),
  );
  return failed.length === 0;
}
