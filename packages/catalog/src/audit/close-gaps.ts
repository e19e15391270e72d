import { plural } from '#base';
import {
  addToTimeline,
  bookSent,
  deliver,
  giveReceipts,
  listInReport,
  parseSelector,
  postNotices,
  readPriorities,
  type Bus,
  type Omission,
  type Outgoing,
  type Plan,
  type PlannedEtl,
  type Receipt,
  type Sql,
} from '#bus';
import { NIL_GUID, type FileMessage, type Message } from '#codec';
import { CONTENT_TYPES } from '../content-types.js';
import type { CatalogFile } from '../find-files.js';
import { gapsOf, type Gap } from './gaps.js';
import { stageFailed, worksOnWholeMedia } from './outcomes.js';

/** An audit under way. */
export interface Auditing {
  bus: Bus;
  sql: Sql;
  mediaId: string;
  plan: Plan;
  /** The ETLs and routes as they are now. */
  current: PlannedEtl[];
  mayResend: boolean;
  stoppedBy?: string;
  outdatedTypes?: Map<string, number[]>;
  report(omissions: Omission[]): Promise<void>;
}

/** The message that Identify sent for a file, or that Load did if it has no type yet. */
export function messageOf(file: CatalogFile, routeId: number, priority?: number): FileMessage {
  // A file from 0.1.0 has only its first type.
  const [fileType = 0, ...types] =
    file.types ?? (file.type === null ? [] : [file.type, CONTENT_TYPES.any]);
  return {
    kind: 'file',
    fileId: file.id,
    parentId: file.parentId ?? NIL_GUID,
    mediaId: file.mediaId,
    depotId: file.place?.depotId ?? NIL_GUID,
    depotFilename: file.place?.depotPath ?? '',
    offset: BigInt(file.place?.offset ?? 0),
    length: BigInt(file.size),
    md5: file.size > 0 ? file.md5! : '',
    signature: file.signature,
    fileType,
    types,
    routeId,
    priority,
  };
}

/** Returns a test of whether an ETL is given a file. */
export function takenBy(
  { codec }: Bus,
  etl: PlannedEtl | undefined,
): (message: Message) => boolean {
  if (!etl) return () => false;
  if (etl.mode === 'linear' || etl.dueTypes.length > 0) return () => true;
  const routes = etl.routes.map(({ fileType, selector }) => ({
    fileType,
    selects: selector === null ? () => true : parseSelector(codec, selector),
  }));
  return (message) =>
    routes.some(
      (route) => codec.routingTypes(message).includes(route.fileType) && route.selects(message),
    );
}

/** With no receipts, a file cannot be told from one that was done. Only a change of plan shows. */
async function reportChange(
  { current, mediaId, report }: Auditing,
  etl: PlannedEtl,
): Promise<void> {
  const now = current.find(({ queue }) => queue === etl.queue);
  const isKept = ({ fileType, selector }: PlannedEtl['routes'][number]): boolean =>
    now!.routes.some(
      (route) => route.fileType === fileType && [null, selector].includes(route.selector),
    );
  if (now && etl.routes.every(isKept)) return;
  const change = now ? 'had a route removed or narrowed' : 'was retired';
  const reason = `${etl.name} ${change} in mid-load. It gives no receipts, so which files it missed is not known.`;
  await report([{ mediaId, kind: 'problem', etl: etl.name, queue: etl.queue, reason }]);
}

/** 0.1.0's Expand made a note of each container that it could not open. */
async function forgetOldNotes(sql: Sql, mediaId: string, resent: Receipt[]): Promise<void> {
  await sql.query(
    `DELETE FROM les.omission WHERE media_id = $1 AND file_id = ANY($2::uuid[]) AND kind = 'note'
       AND reason LIKE 'Not expanded: Expand does not open %'`,
    [mediaId, resent.map(({ fileId }) => fileId)],
  );
}

/**
 * Sends an ETL each file that it owes and has not had, once. A file that cannot be sent, or that an
 * operator kept from it, is named in the report. Returns how many were sent.
 */
export async function closeGaps(
  auditing: Auditing,
  etl: PlannedEtl,
  proved: boolean,
): Promise<number> {
  const { bus, sql, mediaId, plan, current, report } = auditing;
  const { name, queue, stage } = etl;
  const now = current.find((each) => each.queue === queue);
  // 0.1.0 gave no receipts, but a file of a type that it could not process is still owed by its successor.
  const isRouted = etl.kit && etl.mode !== 'linear' && etl.dueTypes.length === 0;
  const presumedDone: number[] | false | undefined = proved
    ? []
    : isRouted && auditing.outdatedTypes?.get(queue);
  if (!presumedDone) return reportChange(auditing, etl).then(() => 0);
  if (!proved) {
    const routes = etl.routes.filter(({ fileType }) => presumedDone.includes(fileType));
    await reportChange(auditing, { ...etl, routes });
  }

  const priority = (await readPriorities(sql, [mediaId])).get(mediaId);
  const wasOwed = takenBy(bus, etl);
  const isStillOwed = takenBy(bus, now);
  const linear = etl.mode === 'linear';
  const hasFailed =
    linear && (await sql.query(`SELECT WHERE ${stageFailed(etl)}`, [mediaId])).rowCount > 0;

  function obstacleTo({ file, removed, resent }: Gap, message: Message): string | undefined {
    if (removed) return `${name} never processed it: an operator took it from the queue.`;
    if (hasFailed) return `${name} never processed it: its stage failed.`;
    if (!now)
      return `${name} never processed it: it was retired, or its queue was excluded, in mid-load.`;
    if (!isStillOwed(message))
      return `${name} never processed it: its route or selector was changed in mid-load.`;
    if (auditing.stoppedBy)
      return `${name} had not processed it when ${auditing.stoppedBy} stopped the load.`;
    if (!auditing.mayResend)
      return `${name} had not processed it when the load was finished anyway.`;
    if (resent) return `${name} never processed it, though it was sent a second time.`;
    if (file.size > 0 && !file.place)
      return `${name} never processed it, and its contents are missing.`;
    return undefined;
  }

  let [sent, skipped] = [0, 0];
  const wholeReasons = new Set<string>();
  for await (const gaps of gapsOf(sql, mediaId, plan, etl)) {
    const receipts: Receipt[] = [];
    const outgoing: Outgoing[] = [];
    const problems: Omission[] = [];
    for (const gap of gaps) {
      const message = messageOf(gap.file, plan.routeId, priority);
      if (bus.codec.routingTypes(message).some((type) => presumedDone.includes(type))) continue;
      const { fileId } = message;
      const reason = obstacleTo(gap, message);
      if (!wasOwed(message)) {
        receipts.push({ mediaId, fileId, outcome: 'skipped' });
        skipped++;
      } else if (!reason) {
        receipts.push({ mediaId, fileId, outcome: 'resent' });
        if (!linear) outgoing.push({ queue, message });
        sent++;
      } else if (worksOnWholeMedia(etl))
        wholeReasons.add(reason.replace(/processed it/, 'processed the media'));
      else problems.push({ mediaId, fileId, kind: 'problem', etl: name, queue, reason });
    }
    await giveReceipts(sql, queue, receipts);
    if (!proved && etl.opens.length > 0)
      await forgetOldNotes(
        sql,
        mediaId,
        receipts.filter(({ outcome }) => outcome === 'resent'),
      );
    await bookSent(sql, await deliver(bus, sql, outgoing));
    await report(problems);
  }
  await report(
    [...wholeReasons].map((reason) => ({ mediaId, kind: 'problem', etl: name, reason })),
  );
  if (skipped > 0) {
    const reason = `A selector left ${plural(skipped, 'file')} out of ${name}.`;
    await listInReport(sql, [{ mediaId, kind: 'note', etl: name, queue, count: skipped, reason }]);
  }
  if (sent === 0) return 0;
  if (linear) await postNotices(sql, [{ type: 'books', mediaId, rerun: { queue, stage } }]);
  const text = `The audit found ${plural(sent, 'file')} that ${name} had not processed, and gave it ${sent === 1 ? 'that' : 'those'} again.`;
  await addToTimeline(sql, [{ mediaId, kind: 'resent', text }]);
  return sent;
}
