/** What an operator or the world may do to a load. */
import { mkdirSync, readdirSync, renameSync, rmSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import type { Message } from '#codec';
import type { Media } from '#contract';
import { CONTENT_TYPES, type Job } from '#etl';
import type { Dice } from './dice.js';
import type { Truth } from './judge.js';
import { until, type Stack } from './stack.js';
import { writeTree, type MadeFile } from './tree.js';

type Step = () => Promise<unknown> | void;

/** What an event arranges before the load starts. */
export interface Script {
  stack: Stack;
  dice: Dice;
  truth: Truth;
  /** The files at the top of the source. */
  tree: MadeFile[];
  /** Holds the load at a queue, and takes the step when all before that is done. */
  at(queue: string, step: Step): void;
  /** Takes the step once the load has stalled, or else ended. */
  whenStalled(step: Step): void;
  /** Adds a choice that was made to the seed's description. */
  say(detail: string): void;
}

const STREAMING = ['identify', 'expand', 'every', 'texts'];
const ALL = [...STREAMING, 'index', 'linear'];
const ROUTED = ['expand', 'every', 'texts'];
/** At `identify` no file has been routed yet. At `expand` all have, but for members of archives. */
const MIDWAY = ['identify', 'expand'];
const DAMAGES = ['deleted', 'cut short', 'zeroed'];
const SOME = ['length > 1000', 'length <= 1000', 'length >= 0'];

function choose({ dice, say }: Script, choices: string[]): string {
  const choice = dice.pick(choices);
  say(choice);
  return choice;
}

/** All of a linear stage's messages, or some of another's. */
const someOf = (script: Script, queue: string): object =>
  STREAMING.includes(queue) ? { selector: choose(script, SOME) } : { all: true };

function damageDepots({ folders: { depotDir } }: Stack, damage: string): void {
  for (const name of readdirSync(depotDir)) {
    const depot = join(depotDir, name);
    const { size } = statSync(depot);
    truncateSync(depot, Math.min(size, 70_000));
    if (damage === 'zeroed') truncateSync(depot, size);
    if (damage === 'deleted') rmSync(depot);
  }
}

class Interruption extends Error {}

/** Takes a step when Load has listed the source and read a few entries. It may also end that try. */
function duringLoad({ stack, dice }: Script, interrupts: boolean, step: () => void): void {
  let left = dice.between(1, 6);
  const earlier = stack.meddlers.get('load') ?? (async (job, handle) => handle(job));
  stack.meddlers.set('load', async (job, handle) => {
    const gather: Job['gather'] = (writer, item) => {
      job.gather(writer, item);
      if (--left !== 0) return;
      if (interrupts) throw new Interruption('Load was interrupted');
      step();
    };
    try {
      await earlier(Object.create(job, { gather: { value: gather } }) as Job<Message>, handle);
    } catch (error) {
      if (error instanceof Interruption && left === 0) {
        left--;
        await job.checkpoint({});
        step();
      }
      throw error;
    }
  });
}

/** Puts `others` where the source was, and perhaps the source back once the load has stalled. */
function replaceSource(script: Script, interrupts: boolean, others: MadeFile[] | undefined): void {
  const { folder } = script.truth.source;
  const away = `${folder} ${script.dice.bytes(4).toString('hex')}`;
  let isAway = false;
  script.truth.mayLose = true;
  duringLoad(script, interrupts, () => {
    if (readdirSync(join(folder, '..')).length > 1) return;
    renameSync(folder, away);
    isAway = true;
    if (!others) return;
    mkdirSync(folder);
    writeTree(folder, others);
  });
  if (choose(script, ['comes back', 'for good']) === 'for good') return;
  script.whenStalled(() => {
    if (!isAway) return;
    rmSync(folder, { recursive: true, force: true });
    renameSync(away, folder);
  });
}

/** They are arranged in this order, so that nothing disturbs the earlier load. */
export const EVENTS = {
  async 'depot damaged after an earlier load'(script) {
    const { stack, truth } = script;
    const { id } = await stack.api<Media>('/media', { path: truth.source.folder });
    await until(
      'the earlier load to end',
      async () => (await stack.api<Media>(`/media/${id}`)).finishedAt,
    );
    // Their depots are closed, as after a restart.
    for (const queue of ['load', 'expand']) await stack.stopEtl(queue);
    damageDepots(stack, choose(script, DAMAGES));
    for (const queue of ['load', 'expand']) await stack.startEtl(queue);
  },

  'source unmounted'(script) {
    const interrupts = choose(script, ['between tries', 'while read']) === 'between tries';
    replaceSource(script, interrupts, script.dice.oneIn(2) ? [] : undefined);
  },

  'source swapped'(script) {
    const others = script.tree.map((file) => ({ ...file, bytes: script.dice.bytes(100) }));
    replaceSource(script, true, others);
  },

  'files vanish'(script) {
    const { dice, tree, truth } = script;
    const gone = [dice.pick(tree).path, dice.pick(tree).path.split('/')[0]!];
    truth.mayLose = true;
    duringLoad(script, dice.oneIn(2), () => {
      for (const path of gone)
        rmSync(join(truth.source.folder, path), { recursive: true, force: true });
    });
  },

  async 'namesake on another queue'({ stack, truth }) {
    await stack.startEtl('namesake');
    truth.owed.set('namesake', () => true);
  },

  'namesake on another route': ({ stack }) => stack.startEtl('other-route'),

  'ETL added'(script) {
    script.truth.owed.set('late', () => true);
    script.at(choose(script, [...MIDWAY, 'index', 'linear']), () => script.stack.startEtl('late'));
  },

  'ETL retired'(script) {
    const queue = choose(script, ALL);
    script.truth.mayLose = true;
    script.at(choose(script, [...MIDWAY, queue]), async () => {
      await script.stack.stopEtl(queue);
      await script.stack.api(`/registry/${queue}?queue=${queue}`, undefined, { method: 'DELETE' });
    });
  },

  'ETL switched off'(script) {
    const queue = choose(script, ALL);
    script.at('identify', () => script.stack.stopEtl(queue));
    if (choose(script, ['comes back', 'for good']) === 'for good') script.truth.mayLose = true;
    else script.whenStalled(() => script.stack.startEtl(queue));
  },

  'selector set'(script) {
    const path = `/routes/0/${CONTENT_TYPES.any}/every`;
    const body = { selector: choose(script, SOME.slice(0, 2)) };
    script.truth.mayLose = true;
    script.at(choose(script, MIDWAY), () => script.stack.api(path, body, { method: 'PUT' }));
  },

  async 'routes deleted with SQL'(script) {
    const queue = choose(script, ROUTED);
    const remove = () =>
      script.stack.bus.db.query('DELETE FROM "ETLRoute" WHERE "ETLQueueName" = $1', [queue]);
    const when = choose(script, ['before the load', ...MIDWAY]);
    script.truth.mayLose = true;
    if (MIDWAY.includes(when)) script.at(when, remove);
    else await remove();
  },

  'messages deleted with SQL'(script) {
    const { bus } = script.stack;
    const queue = choose(script, ALL);
    const which = STREAMING.includes(queue) ? choose(script, ['> 1000', '<= 1000']) : 'IS NOT NULL';
    script.truth.mayLose = true;
    script.at(queue, () => bus.db.query(`DELETE FROM ${bus.table(queue)} WHERE "Length" ${which}`));
  },

  'messages held by a stranger'(script) {
    const { bus } = script.stack;
    const queue = choose(script, ALL);
    script.truth.mayLose = true;
    script.at(queue, () =>
      bus.db.query(`UPDATE ${bus.table(queue)} SET "QueueItemAvailable" = false`),
    );
  },

  async 'depot damaged in mid-load'(script) {
    const damage = choose(script, DAMAGES);
    await script.stack.api('/queue-settings/*', { tries: 1 }, { method: 'PUT' });
    script.truth.mayLose = true;
    script.at(choose(script, ALL), () => damageDepots(script.stack, damage));
  },

  'queue purged'(script) {
    const queue = choose(script, ['load', ...ALL]);
    const some = someOf(script, queue);
    script.truth.mayLose = true;
    script.at(queue, () => script.stack.api(`/queues/${queue}/purge`, some));
  },

  async 'messages moved to another ETL'(script) {
    const queue = choose(script, ALL);
    const body = { ...someOf(script, queue), to: 'sink' };
    await script.stack.startEtl('sink');
    script.truth.mayLose = true;
    script.at(queue, () => script.stack.api(`/queues/${queue}/move`, body));
  },

  async 'messages moved aside'(script) {
    const { stack } = script;
    const queue = choose(script, STREAMING);
    const body = { ...someOf(script, queue), to: 'aside' };
    await stack.api('/queues/aside', undefined, { method: 'PUT' });
    script.at(queue, () => stack.api(`/queues/${queue}/move`, body));
    if (choose(script, ['and back', 'for good']) === 'for good') script.truth.mayLose = true;
    else script.whenStalled(() => stack.api('/queues/aside/move', { all: true, to: queue }));
  },

  async 'queue paused'(script) {
    const queue = choose(script, ALL);
    await script.stack.api(`/queues/${queue}/pause`, {});
    if (choose(script, ['and resumed', 'for good']) === 'for good') script.truth.mayLose = true;
    else script.whenStalled(() => script.stack.api(`/queues/${queue}/resume`, {}));
  },

  async 'handler fails'(script) {
    const { stack, dice, truth } = script;
    const queue = choose(script, ALL);
    await stack.api(`/queue-settings/${queue}`, { tries: 1 }, { method: 'PUT' });
    let left = dice.between(1, 4);
    truth.mayLose = true;
    stack.meddlers.set(queue, async (job, handle) => {
      await handle(job);
      if (left-- > 0) throw new Error('The handler failed');
    });
  },

  'ETL restarted'(script) {
    const queue = choose(script, ALL);
    script.at(choose(script, MIDWAY), async () => {
      await script.stack.stopEtl(queue);
      await script.stack.startEtl(queue);
    });
  },

  'ETL killed'(script) {
    const { stack, dice } = script;
    const queue = choose(script, ['load', ...ALL]);
    const most = dice.between(1, 5);
    script.at(queue, async () => {
      await stack.stopEtl(queue);
      const { rowCount } = await stack.bus.db.query(`SELECT FROM ${stack.bus.table(queue)}`);
      await stack.api(`/queues/${queue}/resume`, {});
      if (rowCount > 0) await stack.runVictim(queue, Math.min(most, rowCount));
      await stack.startEtl(queue);
    });
  },

  async 'leader killed'(script) {
    script.at(choose(script, ALL), await script.stack.leadFromAnotherProcess());
  },

  'leader restarted'(script) {
    script.at(choose(script, ALL), async () => {
      await script.stack.stopServer();
      await script.stack.startServer();
    });
  },
} satisfies Record<string, (script: Script) => Promise<void> | void>;

export type EventName = keyof typeof EVENTS;
