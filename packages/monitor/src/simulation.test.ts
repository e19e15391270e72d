import { setImmediate as breathe } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { compileSimulation, type Edit } from './testing/simulation/bundle.js';

const SEEDS = Number(process.env.SIMULATION_SEEDS ?? 2000);
const SEEDS_AT_ONCE = 50;
const timeout = SEEDS * 300;

/** Plays seed after seed, until one breaks a rule that is looked for. */
async function play(edit?: Edit, lookedFor = /./) {
  const simulate = await compileSimulation(edit);
  const seen: Record<string, number> = {};
  for (let first = 1; first <= SEEDS; first += SEEDS_AT_ONCE) {
    const found = simulate(first, SEEDS_AT_ONCE, (rule) => lookedFor.test(rule));
    for (const [event, count] of Object.entries(found.seen))
      seen[event] = (seen[event] ?? 0) + count;
    const violation = found.violations.find(({ rule }) => lookedFor.test(rule));
    if (violation) return { violation, seen };
    await breathe();
  }
  return { violation: undefined, seen };
}

test(`${SEEDS} random pipelines end truthfully, whatever fails`, { timeout }, async () => {
  const { violation, seen } = await play();
  expect(violation).toBeUndefined();
  if (process.env.SIMULATION_SEEDS) console.log(seen);
  // A simulation in which nothing goes wrong would pass as well.
  expect(Object.keys(seen)).toEqual(
    expect.arrayContaining([
      ...['kill', 'freeze', 'leader', 'outage', 'loss', 'timeout', 'dead letter retried'],
      ...['complete', 'complete-with-errors', 'later pass', 'stalled: no-etl'],
      ...['stalled: etl-timed-out', 'stalled: unaccounted', 'stalled: held-by-unknown'],
    ]),
  );
});

const EARLY = /^complete early$/;

// prettier-ignore
test.each([
  ['looks in no queue', EARLY, 'completion.ts', 'media.provedWork.length > 0', 'false'],
  ['ignores unread messages', EARLY, 'completion.ts', '|| unread.has(mediaId)', ''],
  ['ignores the books', EARLY, 'completion.ts', 'openMessages(media) > 0n ||', ''],
  ['does not settle', EARLY, 'completion.ts', '>= state.settings.settleMs', '>= 0'],
  ['ignores busy processes', EARLY, 'scene.ts', 'current && !process.kit', 'false'],
  ['forgets dead processes', EARLY, 'scene.ts', 'current && stallsLoad(state, process)', 'false'],
  ['skips linear stages in a new pass', EARLY, 'media.ts', 'media.linearStage = 0;', ''],
  ['forgets which stage it started', /sent twice/, 'completion.ts', 'media.linearStage = stage;', ''],
  ['judges silence while behind', /healthy/, 'step.ts', 'input.holds && input.caughtUp', 'input.holds'],
  ['takes nothing back', /never ends/, 'silence.ts', "process.hold && process.state !== 'busy'", 'false'],
  ['never calls a load stalled', /nor stalled/, 'review.ts', 'setStall(turn, media, stall);', ''],
])('the simulation catches a monitor that %s', { timeout }, async (_, rule, file, replace, by) => {
  const { violation } = await play({ file, replace, by }, rule);
  expect(violation?.rule).toMatch(rule);
});
