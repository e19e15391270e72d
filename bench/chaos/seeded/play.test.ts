import { afterAll, expect, test, vi } from 'vitest';
import * as audit from '../../../packages/catalog/src/audit/audit.js';
import { createDatabase } from '../../../test/database.js';
import { cleanUp, makeFolder } from '../../../test/stack.js';
import type { EventName } from './events.js';
import { playSeed } from './play.js';

afterAll(cleanUp);

const play = async (seed: number, events: EventName[]) =>
  playSeed(seed, { databaseUrl: await createDatabase(), folder: makeFolder(), events });

const SEEDS: [number, EventName[]][] = [
  [1, ['source swapped', 'namesake on another route']],
  [2, ['ETL killed', 'ETL added', 'namesake on another queue']],
  [3, ['depot damaged after an earlier load', 'routes deleted with SQL']],
  [4, ['selector set', 'files vanish', 'leader restarted']],
  [5, ['ETL retired', 'queue purged', 'handler fails']],
  [6, ['messages deleted with SQL', 'leader killed']],
];

test.for(SEEDS)('seed %i accounts for every file after %j', async ([seed, events], { expect }) => {
  const { wrong, story } = await play(seed, events);
  expect(wrong, story.join('; ')).toEqual([]);
});

test('a seed that passes with the closing audit finds a false complete without it', async () => {
  const events: EventName[] = ['routes deleted with SQL'];
  expect(await play(10, events)).toMatchObject({ states: ['complete'], missed: 0, wrong: [] });

  vi.spyOn(audit, 'auditMedia').mockResolvedValue({ gaps: 0, grounds: null });
  const { wrong } = await play(10, events);
  expect(wrong).toContainEqual(expect.stringMatching(/^False complete/));
});
