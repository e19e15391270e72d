import { describeError, looksLikeHex, withSoundContents, type Bus } from '#bus';
import { toUnsigned16, type Message, type MessageRow, type QueueRow } from '#codec';
import { agreeing, disagreeing, type Sighting } from './sightings.js';

/** Unix time since 2000, which FILETIME exceeds too. No process counts so far for one media. */
const LEAST_TIME = 946_684_800n;
/** The years 1700 and 2200. Any Unix time down to microseconds lies below. */
const FILE_TIMES = [31_241_376_000_000_000n, 189_025_920_000_000_000n] as const;

function read({ codec }: Bus, row: MessageRow, statusQueue: boolean): Message | undefined {
  try {
    return codec.decodeRow(row, { statusQueue });
  } catch {
    return undefined;
  }
}

/** It is known by its other columns, even if its Received cannot be read. */
const isStatus = (bus: Bus, row: MessageRow, statusQueue: boolean): boolean =>
  read(bus, { ...row, DepotFilename: '' }, statusQueue)?.kind === 'status';

export function readableStatus(bus: Bus, count: number, example: string): Sighting[] {
  return [
    agreeing('status-queue', `“${bus.statusQueue}”`, count),
    agreeing('status-marker', example, count),
    agreeing('received-text', example, count),
  ];
}

/** A row of the status queue that did not decode to a status message. */
export function judgeRejected(bus: Bus, row: MessageRow): Sighting {
  const name = `“${row.MD5.trim()}”`;
  if (isStatus(bus, row, true)) {
    const example = `${name} gave Received as “${row.DepotFilename.slice(0, 100)}”`;
    return disagreeing('received-text', 'A status row held something else there.', example);
  }
  const finding = 'A row on the status queue could not be read as a status message.';
  return disagreeing('status-marker', finding, `${name} with the FileID ${row.FileID}`);
}

/** A row that waits on the status queue. One row cannot show that counts are running totals. */
export function judgeStatusRow(bus: Bus, row: MessageRow): Sighting[] {
  const message = read(bus, row, true);
  if (message?.kind !== 'status') return [judgeRejected(bus, row)];
  const example = `“${message.name}” gave Sent ${message.sent} and Received “${row.DepotFilename}”`;
  const sightings = readableStatus(bus, 1, example);
  if (message.sent >= LEAST_TIME || message.received >= LEAST_TIME)
    sightings.push(disagreeing('counts', 'Some of them look like times, not counts.', example));
  return sightings;
}

function judgeInline(message: Message | undefined, row: MessageRow, where: string): Sighting[] {
  const text = row['File Contents'];
  if (!text || (message && message.kind !== 'file')) return [];
  const example = `The file ${row.FileID} ${where}`;
  const unfit = 'Some fit their row neither as base64 nor as hex.';
  if (!message?.contents) return [disagreeing('inline-contents', unfit, example)];
  try {
    const sound = withSoundContents(message, row) === message;
    const asBase64 = Buffer.from(text, 'base64').equals(message.contents);
    if (sound && (asBase64 || !looksLikeHex(text))) return [agreeing('inline-contents', example)];
    const finding = sound ? 'Some are hex, which Les reads too.' : unfit;
    return [disagreeing('inline-contents', finding, example)];
  } catch (error) {
    return [disagreeing('inline-contents', unfit, `${example}: ${describeError(error)}`)];
  }
}

function* judgeMessage(bus: Bus, queue: string, row: MessageRow, message: Message) {
  const where = `on “${queue}”`;
  if (message.kind === 'maintenance') {
    yield queue === bus.maintenanceQueue
      ? agreeing('maintenance-queue', `A message ${where}`)
      : disagreeing('maintenance-queue', 'Another queue holds some.', `A message ${where}`);
  }
  if (message.kind === 'maintenance' || message.kind === 'carve') {
    const type = toUnsigned16(row.Type);
    const text = `A ${message.kind} message had the type ${type}`;
    yield type === bus.codec.fileTypes[message.kind]
      ? agreeing('type-numbers', `${text} ${where}`)
      : disagreeing('type-numbers', `${text}.`, `${text} ${where}`);
  }
  if ((message.kind === 'exif' || message.kind === 'event') && row.DepotFilename !== '') {
    const example = `An ${message.kind} message ${where}`;
    if (row.DepotFilename.includes('\x1f')) yield agreeing('string-separator', example);
    // An event may have a title alone.
    else if (message.kind === 'exif')
      yield disagreeing('string-separator', 'An EXIF message had none.', example);
  }
  if (message.kind === 'event' || message.kind === 'website-visit') {
    const time = message.kind === 'event' ? message.start : message.when;
    const example = `The time ${time} ${where}`;
    if (time >= FILE_TIMES[0] && time <= FILE_TIMES[1]) yield agreeing('file-times', example);
    else if (time !== 0n)
      yield disagreeing('file-times', 'One would lie before 1700 or after 2200.', example);
  }
}

/** A row of any queue but the status queue. */
export function judgeWorkRow(bus: Bus, queue: string, row: QueueRow): Sighting[] {
  if (isStatus(bus, row, true) && row.MD5.trim() !== '') {
    const example = `Status messages wait on “${queue}”`;
    return [disagreeing('status-queue', 'Another queue holds status messages.', example)];
  }
  const message = read(bus, row, false);
  const blamesOtherColumns = !message && !read(bus, { ...row, 'File Contents': null }, false);
  return [
    ...(row.QueueItemAvailable ? [] : [agreeing('held-rows', `A held row on “${queue}”`)]),
    ...(blamesOtherColumns ? [] : judgeInline(message, row, `on “${queue}”`)),
    ...(message ? judgeMessage(bus, queue, row, message) : []),
  ];
}
