/** Plays one seed, in a network namespace that was made for it. Its end takes the hosts and their processes along. */
import { openSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeError, isOutage } from '#bus';
import type { Alert, Media } from '#contract';
import { Dice } from '../seeded/dice.js';
import { startDatabases } from './databases.js';
import { chooseFault, FAILURES } from './faults.js';
import { Loads } from './loads.js';
import { Network, type Host } from './network.js';
import type { Plan } from './run.js';
import { NODES, Site } from './site.js';
import { until } from './until.js';

const LOADS_AT_ONCE = 3;
const LOAD_EVERY_MS = 1000;
const MAX_SHOWN = 10;

const { seed, home, synchronous } = JSON.parse(process.argv[2]!) as Plan;
const say = (text: string): void =>
  console.log(`  ${process.uptime().toFixed().padStart(3)} s  ${text}`);
const dice = new Dice(`hosts ${seed}`);
const log = openSync(join(home, 'les.log'), 'a');
const network = await Network.make();
const databases = await startDatabases(network, { home, log, synchronous });
const site = new Site(network, databases);
await site.start(home, log);
const loads = new Loads(site, dice.for('trees'), home);

async function keepLooking(): Promise<never> {
  for (; ; await sleep(150)) {
    await loads.look().catch((error: unknown) => {
      if (!isOutage(error)) throw error;
    });
  }
}

async function whileLoading(work: () => Promise<void>): Promise<void> {
  let isOver = false;
  async function feed(): Promise<void> {
    for (; !isOver; await sleep(LOAD_EVERY_MS))
      if (loads.running.length < LOADS_AT_ONCE) await loads.add();
  }
  await Promise.all([feed(), work().finally(() => (isOver = true))]);
}

const inMidLoad = (): Promise<unknown> => until('a load to run', async () => loads.running.length);

async function disturbLinks(server: Host, count: number): Promise<void> {
  const own = dice.for(server);
  for (let done = 0; done < count; done++) {
    await sleep(own.between(500, 4000));
    await inMidLoad();
    const fault = chooseFault(own, server);
    say(fault.text);
    const undo = fault.begin(network);
    await sleep(fault.ms);
    if (fault.delayed)
      say(`a round trip took ${Math.round(await network.roundTripMs(fault.delayed))} ms`);
    undo();
  }
}

/** Waits for a load to finish that had not finished before. */
async function oneMoreLoad(): Promise<void> {
  const finished = (): number => loads.all.filter(({ atFinish }) => atFinish).length;
  const before = finished();
  await until('a load to finish', async () => finished() > before);
}

async function promote(): Promise<void> {
  await databases.promote();
  say(`the standby is promoted, with ${loads.running.length} loads running`);
}

async function failOver(): Promise<void> {
  await disturbLinks('primary', 2);
  await oneMoreLoad();
  await sleep(dice.between(0, 2000));
  await inMidLoad();
  const failures = Object.entries(FAILURES);
  const [text, fail] = failures[seed % failures.length]!;
  say(text);
  await fail(site);
  await sleep(dice.between(0, 3000));
  await promote();
  await oneMoreLoad();
  say('a load has finished on the new primary');
  await disturbLinks('standby', 1);
}

/** What the standby never received is lost, so only the loads that it knows of are judged, by their new verdicts. */
async function failOverBehind(): Promise<void> {
  await whileLoading(async () => {
    await oneMoreLoad();
    await inMidLoad();
    say('the standby stops receiving');
    network.cut('primary', 'standby');
    const { length } = loads.all;
    await until('a later load to finish', async () =>
      loads.all.slice(length).some(({ atFinish }) => atFinish),
    );
  });
  say('the primary crashes');
  await databases.killPrimary();
  const shown = loads.all.map(({ atFinish }) => atFinish?.state ?? 'loading');
  for (const load of loads.all) Object.assign(load, { accepted: false, atFinish: undefined });
  await promote();
  await loads.look();
  for (const [index, { name }] of loads.all.entries()) {
    const state = loads.stored.find((row) => row.name === name)?.state ?? 'gone';
    say(`${name} was ${shown[index]}, and is ${state}`);
  }
  await whileLoading(oneMoreLoad);
}

/** A node that stayed with the former primary would show loads that never end. */
async function everyNodeAgrees(): Promise<void> {
  const lines = (list: Pick<Media, 'id' | 'state'>[]): string =>
    list
      .map(({ id, state }) => `${id} ${state}`)
      .sort()
      .join();
  for (const node of NODES) {
    await until(`${node} to show every load finished`, async () => {
      const shown = await site.list<Media>(node, '/media').catch(() => []);
      return loads.running.length === 0 && lines(shown) === lines(loads.stored);
    });
  }
}

async function play(): Promise<string[]> {
  await (synchronous ? whileLoading(failOver) : failOverBehind());
  await everyNodeAgrees();
  const wrong = await loads.judge();
  const { db } = databases.current;
  const count = async (rows: string): Promise<number> =>
    (await db.query(`SELECT FROM ${rows}`)).rowCount;
  const judged = loads.all.filter(({ atFinish }) => atFinish);
  say(
    `${judged.length} loads of ${judged.flatMap(({ truth }) => truth.files).length} files were judged, with ` +
      `${await count("les.timeline WHERE kind = 'timed-out'")} timeouts and ${await count('les.dead_letter')} dead letters`,
  );
  if (!synchronous) {
    const alerts = await site.list<Alert>(NODES[0], '/alerts');
    say(`alerts and notices: ${[...new Set(alerts.map(({ kind }) => kind))].join(', ')}`);
  }
  return wrong;
}

const wrong = await Promise.race([play(), keepLooking()]).catch((error: unknown) => [
  `${describeError(error)}. Not finished: ${JSON.stringify(loads.running)}`,
]);
wrong.push(...site.surprises);
for (const line of wrong.slice(0, MAX_SHOWN)) say(`WRONG: ${line}`);
process.exit(wrong.length > 0 ? 1 : 0);
