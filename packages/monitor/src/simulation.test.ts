import { setImmediate as breathe } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { compileSimulation } from './testing/simulation/bundle.js';

const SEEDS = Number(process.env.SIMULATION_SEEDS ?? 2000);
const SEEDS_AT_ONCE = 50;
const timeout = SEEDS * 300;
const simulate = await compileSimulation();

/** Plays seed after seed, until one breaks a rule that is looked for. */
async function play(monitor, lookedFor = /./) {
  const seen: Record<string, number> = {};
  for (let first = 1; first <= SEEDS; first += SEEDS_AT_ONCE) {
    const found = simulate(monitor, first, SEEDS_AT_ONCE, (rule) => lookedFor.test(rule));
    for (const [event, count] of Object.entries(found.seen))
      seen[event] = (seen[event] ?? 0) + count;
    const violation = found.violations.find(({ rule }) => lookedFor.test(rule));
    if (violation) return { violation, seen };
    await breathe();
  }
  return { violation: undefined, seen };
}

test(`${SEEDS} random pipelines end truthfully, whatever fails`, { timeout }, async () => {
  const { violation, seen } = await play('sound');
  expect(violation).toBeUndefined();
  if (process.env.SIMULATION_SEEDS) console.log(seen);
  // A simulation in which nothing goes wrong would pass as well.
  expect(Object.keys(seen)).toEqual(
    expect.arrayContaining([
      ...['kill', 'freeze', 'leader', 'outage', 'loss', 'timeout', 'dead letter retried'],
      ...[
        'complete',
        'complete-with-errors',
        'later pass',
        'ended on the queues',
        'stalled: counts-unclear',
        'stalled: no-etl',
      ],
      ...['stalled: etl-timed-out', 'stalled: unaccounted', 'stalled: held-by-unknown'],
    ]),
  );
});

const EARLY = /^complete early$/;

test.each([
  ['looks in no queue', EARLY],
  // It ends a load before the last reports, which then look like new work.
  ['ignores unread messages', /early|needless pass/],
  ['ignores the books', EARLY],
  ['does not settle', EARLY],
  ['ignores busy processes', EARLY],
  ['forgets dead processes', EARLY],
  ['skips linear stages in a new pass', EARLY],
  ['forgets which stage it started', /sent twice/],
  ['judges silence while behind', /healthy/],
  ['takes nothing back', /never ends/],
  ['never calls a load stalled', /nor stalled/],
])('the simulation catches a monitor that %s', { timeout }, async (monitor, rule) => {
  const { violation } = await play(monitor, rule);
  expect(violation?.rule).toMatch(rule);
});
