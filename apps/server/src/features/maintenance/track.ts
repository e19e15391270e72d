import { listQueues, type Bus } from '#bus';
import { argumentsOf, cancelStepsAfter, queueStepAfter, type RunArguments } from '#catalog';
import { CodecError, type QueueRow } from '#codec';
import { insertRun } from './store/runs.js';
import {
  locateOpenRuns,
  messagesWithoutRun,
  reopenReturned,
  setRunState,
  type Standing,
  type Whereabouts,
} from './store/tracking.js';

const HELD = 'An ETL holds the message, and has reported nothing about it.';
const GONE = 'The message has left the queue. Whoever took it has not said what came of it.';
const INTERRUPTED = 'It was interrupted, and waits to be tried again.';

function standingOf(run: Whereabouts): Standing {
  if (run.available && run.state === 'queued') return run;
  if (run.available) return { state: 'queued', open: true, detail: INTERRUPTED };
  if (run.available === false)
    return run.inHand ? run : { state: 'taken', open: true, detail: HELD };
  if (run.setAside !== null) return { state: 'failed', open: false, detail: run.setAside };
  return { state: 'taken', open: false, detail: GONE };
}

function readArguments(bus: Bus, row: QueueRow): RunArguments | undefined {
  try {
    const message = bus.codec.decodeRow(row);
    return message.kind === 'maintenance' ? argumentsOf(message) : undefined;
  } catch (error) {
    // The ETL that takes it makes it a dead letter, with the reason.
    if (error instanceof CodecError) return undefined;
    throw error;
  }
}

/** Records what only the queue can tell of a run: our own ETL reports the rest by itself. */
export async function trackRuns(bus: Bus): Promise<void> {
  if ((await listQueues(bus, bus.db, [bus.maintenanceQueue])).length === 0) return;
  for (const row of await messagesWithoutRun(bus, bus.db)) {
    const run = readArguments(bus, row);
    const id = row.QueueItemID;
    if (run) await insertRun(bus.db, { ...run, id, state: 'queued', reclaimId: null, by: null });
  }
  await reopenReturned(bus, bus.db);

  await bus.db.transaction(async (sql) => {
    for (const run of await locateOpenRuns(bus, sql)) {
      const now = standingOf(run);
      if (now.state === run.state && now.open) continue;
      await setRunState(sql, run.id, now);
      if (now.state === 'failed') await cancelStepsAfter(sql, run.id, 'An earlier step failed.');
      else if (!now.open) await queueStepAfter(bus, sql, run.id);
    }
  });
}
