import { pause, WakeSignal } from '#base';
import { describeError } from '#bus';
import type { Delta } from '#contract';
import type { Context, Feature } from '../context/index.js';
import { hasHiddenQueues, maskFor, refreshServed } from '../http/index.js';
import { ChangeFinder, type Changes } from './changes.js';
import { actorOf } from './socket-guard.js';
import { keepsUp } from './sockets.js';
import { StatusReader } from './status-reader.js';
import { visibleDelta } from './visible-delta.js';

/** How often a node that does not lead looks for changes. The leader knows when it has made some. */
const POLL_MS = 50;
/** Even a flood of messages is no more than one delta in this time. */
const LEAST_GAP_MS = 25;
const LISTS_INTERVAL_MS = 500;
const STATUS_INTERVAL_MS = 250;
const HEARTBEAT_MS = 1000;
/** A browser that connects cuts this short. */
const UNWATCHED_MS = 60_000;

/** Reads the store once for all browsers, and pushes what changed. */
export function feed(context: Context, features: Feature[]): Feature {
  const { io, bus, node, log } = context;
  const status = new StatusReader(context);
  const finder = new ChangeFinder(features);
  const sql = bus.db.within(4000);
  let sequence = 0;
  let sentAt = 0;
  let listsReadAt = 0;
  let statusReadAt = 0;
  const news = new WakeSignal();

  function push(changes: Changes): void {
    const delta: Delta = { sequence: ++sequence, status: status.last(), ...changes };
    const apart: string[] = [];
    for (const socket of io.sockets.sockets.values()) {
      // One that is passed over sees the gap in the sequence, and fetches afresh.
      const actor = keepsUp(socket) ? actorOf(socket) : null;
      if (actor?.rules.every(({ effect }) => effect === 'allow')) continue;
      apart.push(socket.id);
      if (actor) socket.emit('delta', visibleDelta(actor, delta, maskFor(context, actor)));
    }
    io.except(apart).emit('delta', delta);
    sentAt = performance.now();
  }

  async function look(): Promise<void> {
    if (io.sockets.sockets.size === 0 || !node.prepared) return finder.reset();
    const rows = await finder.rows(sql);
    const listsAreDue = performance.now() - listsReadAt >= LISTS_INTERVAL_MS;
    if (!rows && !listsAreDue) return;
    const lists = listsAreDue ? await finder.lists(sql) : { stale: [] };
    if (listsAreDue) listsReadAt = performance.now();
    // The totals count every media and process, so a run of quick deltas shares one reading.
    if (listsAreDue || performance.now() - statusReadAt >= STATUS_INTERVAL_MS) {
      await status.read();
      statusReadAt = performance.now();
    }
    const actors = [...io.sockets.sockets.values()].map(actorOf);
    if (actors.some((actor) => actor && hasHiddenQueues(actor))) await refreshServed(context);
    push({
      media: [],
      etls: [],
      ...rows,
      ...lists,
      stale: [...(rows?.stale ?? []), ...lists.stale],
    });
  }

  function beat(): void {
    if (io.sockets.sockets.size === 0 || performance.now() - sentAt < HEARTBEAT_MS * 0.6) return;
    push({ media: [], etls: [], stale: [] });
  }

  async function run(signal: AbortSignal): Promise<void> {
    let heartbeat: NodeJS.Timeout | undefined;
    while (!signal.aborted) {
      const sleep = news.listen();
      const watched = io.sockets.sockets.size > 0;
      // A look can hang in an outage, which is just when the page most needs to be told.
      if (watched) heartbeat ??= setInterval(beat, HEARTBEAT_MS * 0.4);
      else heartbeat = void clearInterval(heartbeat);
      await look().catch((error: unknown) => {
        // Changes may have been read and not sent, so browsers must see a gap.
        sequence++;
        log.debug({ reason: describeError(error) }, 'Could not read changes');
      });
      const pollMs = node.leader && !finder.hasMore ? LISTS_INTERVAL_MS : POLL_MS;
      await sleep(watched ? pollMs : UNWATCHED_MS, signal);
      const early = sentAt + LEAST_GAP_MS - performance.now();
      if (early > 0) await pause(early, signal);
    }
    clearInterval(heartbeat);
  }

  io.on('connection', () => news.wake());
  return {
    afterStep({ outcome }) {
      if (outcome.media.size + outcome.processes.size > 0) news.wake();
    },
    runUnprepared: run,
  };
}
