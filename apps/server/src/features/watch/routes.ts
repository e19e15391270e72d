import { pause } from '#base';
import { isOutage } from '#bus';
import { decide, routes } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import { Download, endpoint, HttpError } from '../../http/index.js';
import type { Actor } from '../../store/access/directory.js';
import { note, RecordingLines } from './recording-lines.js';
import { RECORDING_VERSION } from './store/recording-format.js';
import { ActionReader, readClock } from './store/recording.js';
import { Subscription } from './subscription.js';

const POLL_MS = 200;
/** An empty line keeps the link open while there is no leader or no database. */
const HEARTBEAT_MS = 15_000;
const MAX_RECORDERS = 8;

async function* record(
  { bus, node, directory }: Context,
  { key }: Actor,
  seconds: number,
  closed: AbortSignal,
): AsyncGenerator<string> {
  const endsAt = performance.now() + seconds * 1000;
  const lines = new RecordingLines(bus);
  const actions = new ActionReader();
  await actions.skipToEnd(bus.db);
  const subscription = await Subscription.open(bus, { recording: true });

  async function news(): Promise<{ text: string; more: boolean }> {
    const { entries, dropped } = await subscription.read();
    let text = dropped.map(([queue, rows]) => note('dropped', { queue, rows })).join('');
    for (const { entry, missed } of entries) {
      if (missed.entries > 0) text += lines.gap(missed.messages);
      text += await lines.of(entry);
    }
    return { text, more: entries.length > 0 };
  }

  try {
    const { fileTypes, guidOrder } = bus.codec;
    const { statusQueue, maintenanceQueue } = bus;
    const site = { statusQueue, maintenanceQueue, fileTypes, guidOrder };
    const at = await readClock(bus.db);
    yield note('recording', { version: RECORDING_VERSION, les: node.version, at, ...site });
    for (let wroteAt = performance.now(), last = false; !last && !closed.aborted;) {
      const actor = directory.find(key.kind, key.digest);
      if (!actor || !decide(actor, routes.record, 'every').allowed) return;
      last = performance.now() >= endsAt;
      let more = false;
      try {
        const read = await news();
        more = read.more;
        if (read.text) yield read.text;
        if (read.text) wroteAt = performance.now();
        if (more && lines.needsState) await subscription.renew({ needsState: true });
        for (const action of await actions.read(bus.db)) yield note('action', action);
      } catch (error) {
        if (!isOutage(error)) throw error;
      }
      if (performance.now() - wroteAt >= HEARTBEAT_MS) {
        wroteAt = performance.now();
        yield '\n';
      }
      if (!more && !last) await pause(POLL_MS, closed);
    }
  } finally {
    await subscription.close();
  }
}

export function recordingRoutes(context: Context): Endpoint[] {
  let recorders = 0;
  return [
    endpoint(routes.record, async ({ query, actor, response }) => {
      if (context.node.replay) throw new HttpError(409, 'A replay cannot be recorded.');
      if (recorders >= MAX_RECORDERS)
        throw new HttpError(429, `This node is making ${MAX_RECORDERS} recordings already.`);
      const closed = new AbortController();
      const close = (): void => {
        recorders--;
        closed.abort();
      };
      recorders++;
      if (response.closed) close();
      else response.set('X-Accel-Buffering', 'no').once('close', close);
      const lines = record(context, actor, query.seconds, closed.signal);
      return new Download('application/x-ndjson', lines, 'les-recording.jsonl');
    }),
  ];
}
