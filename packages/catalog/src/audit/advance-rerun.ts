import {
  bookSent,
  currentRules,
  deliver,
  readPriorities,
  recordOmissions,
  roomIn,
  savePlan,
  type Bus,
  type Omission,
  type Outgoing,
  type Plan,
  type Rerun,
  type Sql,
} from '#bus';
import { messageOf, takenBy } from './close-gaps.js';
import { CONTENT_TYPES } from '../content-types.js';
import { findFiles } from '../find-files.js';
import { forgetSome } from './forget-run.js';

const FILES_AT_ONCE = 2000;

/** Sends the next page of files. What it leaves out, the closing audit accounts for. */
async function sendSome(
  bus: Bus,
  sql: Sql,
  { mediaId, plan, rerun }: { mediaId: string; plan: Plan; rerun: Rerun },
): Promise<'more' | 'no-room' | 'done'> {
  const etl = plan.etls.find(({ queue }) => queue === rerun.queue)!;
  const { name, queue } = etl;
  const { maxLength } = (await currentRules(bus, sql)).settingsOf(queue);
  const room = maxLength === null ? Infinity : await roomIn(bus, sql, queue, maxLength);
  if (room <= 0) return 'no-room';
  const limit = Math.min(FILES_AT_ONCE, room);
  const due = [...etl.dueTypes, ...etl.routes.map(({ fileType }) => fileType)];
  const types = due.includes(CONTENT_TYPES.any) ? undefined : due;
  const page = await findFiles(sql, { mediaId, types, after: rerun.sentTo, limit });
  // A file that was found in this pass comes by its routes.
  const files = page.filter(({ seq }) => BigInt(seq) <= BigInt(rerun.lastFile));

  const priority = (await readPriorities(sql, [mediaId])).get(mediaId);
  const takes = takenBy(bus, etl);
  const outgoing: Outgoing[] = [];
  const problems: Omission[] = [];
  for (const file of files) {
    if (file.md5 === null || file.origin === 'associated') continue;
    const message = messageOf(file, plan.routeId, priority);
    if (!takes(message)) continue;
    if (file.size === 0 || file.place) {
      outgoing.push({ queue, message });
    } else {
      const reason = `${name} could not run on it again: its contents are missing.`;
      problems.push({ mediaId, fileId: file.id, kind: 'problem', etl: name, queue, reason });
    }
  }
  await bookSent(sql, await deliver(bus, sql, outgoing));
  await recordOmissions(sql, problems);
  if (files.length < limit) return 'done';
  rerun.sentTo = files.at(-1)!.seq;
  return 'more';
}

/**
 * Takes the plan's rerun one short step further, and saves how far it has got in the same transaction,
 * which must hold the media's audit lock. Returns whether another step can be taken at once.
 */
export async function advanceRerun(
  bus: Bus,
  sql: Sql,
  { mediaId, plan, maySend }: { mediaId: string; plan: Plan; maySend: boolean },
): Promise<boolean> {
  const { rerun } = plan;
  if (!rerun) return false;
  const [queue] = rerun.toForget;
  if (queue !== undefined) {
    const { done, after } = await forgetSome(bus, sql, { mediaId, queue, after: rerun.lastLetter });
    rerun.lastLetter = after;
    if (done) rerun.toForget.shift();
  }
  let outcome = 'more';
  if (rerun.toForget.length === 0)
    outcome = maySend ? await sendSome(bus, sql, { mediaId, plan, rerun }) : 'done';
  await savePlan(sql, mediaId, { ...plan, rerun: outcome === 'done' ? undefined : rerun });
  return outcome === 'more';
}
