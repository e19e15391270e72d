import { describeError } from '#bus';
import type { Delta } from '#contract';
import { actorOf } from '../access/socket-guard.js';
import { visibleDelta } from '../access/visible-delta.js';
import type { Context, Feature } from '../context.js';
import { StatusReader } from '../status/reader.js';
import { ChangeFinder, type Changes } from './changes.js';
import { keepsUp } from './sockets.js';

/** Changes are gathered for this long, so a flood of messages is a few deltas a second. */
const COALESCE_MS = 50;
const LISTS_INTERVAL_MS = 500;
const HEARTBEAT_MS = 1000;

/** Reads the store once for all browsers, and pushes what changed, until the signal aborts. */
export async function runFeed(
  context: Context,
  features: Feature[],
  signal: AbortSignal,
): Promise<void> {
  const { io, bus, node, log, pace } = context;
  const status = new StatusReader(context);
  const finder = new ChangeFinder(features);
  const sql = bus.db.within(4000);
  let sequence = 0;
  let sentAt = 0;
  let listsReadAt = 0;

  function push(changes: Changes): void {
    const delta: Delta = { sequence: ++sequence, status: status.last(), ...changes };
    const apart: string[] = [];
    for (const socket of io.sockets.sockets.values()) {
      // One that is passed over sees the gap in the sequence, and fetches afresh.
      const actor = keepsUp(socket) ? actorOf(socket) : null;
      if (actor?.rules.every(({ effect }) => effect === 'allow')) continue;
      apart.push(socket.id);
      if (actor) socket.emit('delta', visibleDelta(actor, delta));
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
    await status.read();
    push({
      media: [],
      etls: [],
      ...rows,
      ...lists,
      stale: [...(rows?.stale ?? []), ...lists.stale],
    });
  }

  // A look can hang in an outage, which is just when the page most needs to be told.
  const heartbeat = setInterval(() => {
    if (io.sockets.sockets.size === 0) return;
    if (performance.now() - sentAt >= HEARTBEAT_MS * 0.75) push({ media: [], etls: [], stale: [] });
  }, HEARTBEAT_MS / 4);
  await pace.repeat([COALESCE_MS, LISTS_INTERVAL_MS], signal, look, (error) => {
    // Changes may have been read and not sent, so browsers must see a gap.
    sequence++;
    log.debug({ reason: describeError(error) }, 'Could not read changes');
  });
  clearInterval(heartbeat);
}
