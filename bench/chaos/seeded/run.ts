import { plural } from '#base';
import type { Lab } from '../../lab/lab.js';
import { playSeed, type Played } from './play.js';

/** A seed spends most of its time waiting for a timeout. */
const AT_ONCE = 4;
const MAX_SHOWN = 5;

/** Plays and prints a range of seeds, each in a lab of its own. Returns whether all were sound. */
export async function runSeeds(newLab: () => Lab, first: number, count: number): Promise<boolean> {
  const all: Played[] = [];
  const failed: number[] = [];
  let next = first;

  async function playInTurn(): Promise<void> {
    while (next < first + count) {
      const seed = next++;
      const played = await newLab().use(async (lab) =>
        playSeed(seed, { databaseUrl: (await lab.site()).url, folder: await lab.folder() }),
      );
      const { story, files, states, missed, wrong } = played;
      console.log(
        `Seed ${seed}: ${story.join('; ')}. ${files} files, ${missed} misses, ${states.join(', then ')}`,
      );
      for (const line of wrong.slice(0, MAX_SHOWN)) console.log(`  ${line}`);
      if (wrong.length > 0) failed.push(seed);
      all.push(played);
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, playInTurn));

  const total = (of: (played: Played) => number): number =>
    all.reduce((sum, each) => sum + of(each), 0);
  console.log(
    `\n${plural(count, 'seed')}, ${total(({ files }) => files)} files: ` +
      `${total(({ states }) => Number(states.at(-1) === 'complete'))} ended complete, ` +
      `and an ETL missed a file ${total(({ missed }) => missed)} times. ` +
      (failed.length > 0 ? `Failed: ${failed.join(', ')}.` : 'Each miss was named.'),
  );
  return failed.length === 0;
}
