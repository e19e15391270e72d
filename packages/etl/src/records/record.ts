import { v5 as uuidv5, v7 as uuidv7 } from 'uuid';
import { storable } from '#bus';
import type { EventMessage, Message, TagMessage, WebsiteVisitMessage } from '#codec';
import type { Job } from '../definition.js';
import { toFileTime } from './file-time.js';
import { saveAndSendTags, saveEvents, saveVisits } from '../record-store.js';

/** Both default to those of the job's message. */
interface Subject {
  fileId?: string;
  mediaId?: string;
}

export interface NewEvent extends Subject {
  title: string;
  description?: string;
  /** A bigint is a raw Windows FILETIME. */
  start: Date | bigint;
  /** The default is the start. */
  end?: Date | bigint;
  eventType?: number;
}

export interface NewTag extends Subject {
  /** Tags with the same name are the same tag, in every media. */
  name: string;
  reason?: string;
  /** What to tag, if not the file. */
  itemId?: string;
  itemType?: bigint;
  /** 1, the default, when an algorithm sets the tag; 2 when a person does. */
  source?: number;
}

export interface NewWebsiteVisit extends Subject {
  url: string;
  when: Date | bigint;
  /** Where the URL starts in the file. */
  urlOffset?: bigint;
  visitType?: number;
  method?: number;
}

const TAG_NAMESPACE = '6c657320-7461-4773-8000-000000000000';
/** The room for a URL in the 440-byte structure, which a receiver may be reading into. */
const MAX_URL_BYTES = 259;

function subjectOf(job: Job, given: Subject): Required<Subject> {
  const own = job.message as Subject;
  const { fileId = own.fileId, mediaId = own.mediaId } = given;
  if (!fileId || !mediaId) {
    throw new Error(
      `Give a fileId and a mediaId: a ${job.message.kind} message does not name both`,
    );
  }
  return { fileId, mediaId };
}

/** A value that does not fit fails in the handler that gave it, not in the whole batch's commit. */
function checked<M extends Message>(job: Job, message: M): M {
  job.bus.codec.encodeRow(message);
  return message;
}

/** Records an event and sends it by its routes, when the job commits. Returns its id. */
export function recordEvent(job: Job, event: NewEvent): string {
  const message = checked<EventMessage>(job, {
    kind: 'event',
    eventId: uuidv7(),
    ...subjectOf(job, event),
    eventType: event.eventType ?? 0,
    start: toFileTime(event.start),
    end: toFileTime(event.end ?? event.start),
    // U+001F parts the title from the description in a message.
    title: storable(event.title).replaceAll('\x1f', '\uFFFD'),
    description: storable(event.description ?? ''),
  });
  job.gather(saveEvents, message);
  job.send(message);
  return message.eventId;
}

/** Tags an item and, if the tag is new to it, sends that by its routes. Returns the tag's id. */
export function recordTag(job: Job, tag: NewTag): string {
  const name = storable(tag.name).trim();
  if (name === '') throw new Error('A tag needs a name');
  const { fileId, mediaId } = subjectOf(job, { ...tag, fileId: tag.itemId ?? tag.fileId });
  const message = checked<TagMessage>(job, {
    kind: 'tag',
    tagId: uuidv5(name, TAG_NAMESPACE),
    itemId: fileId,
    mediaId,
    itemType: tag.itemType ?? 0n,
    source: tag.source ?? 1,
    reason: storable(tag.reason ?? ''),
  });
  job.gather(saveAndSendTags, { ...message, name });
  return message.tagId;
}

/** Records a visit whole, and sends it with a long URL cut and marked so. Returns its id. */
export function recordWebsiteVisit(job: Job, visit: NewWebsiteVisit): string {
  const url = storable(visit.url);
  const message = checked<WebsiteVisitMessage>(job, {
    kind: 'website-visit',
    visitId: uuidv7(),
    ...subjectOf(job, visit),
    visitType: visit.visitType ?? 0,
    method: visit.method ?? 0,
    urlOffset: visit.urlOffset ?? 0n,
    when: toFileTime(visit.when),
    url,
    urlIsCut: false,
  });
  job.gather(saveVisits, message);
  const { read } = new TextEncoder().encodeInto(url, new Uint8Array(MAX_URL_BYTES));
  job.send({ ...message, url: url.slice(0, read), urlIsCut: read < url.length });
  return message.visitId;
}
