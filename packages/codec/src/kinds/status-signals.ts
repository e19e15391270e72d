import { mustBe } from '../values/codec-error.js';
import { NIL_GUID, parseGuid } from '../values/guid.js';
import type { StatusMessage, StatusSignal } from '../values/messages.js';

/** Only the first two bytes mean anything, so all our status messages share one id. */
export const STATUS_FILE_ID = 'face0000-0000-4000-8000-000000000000';

const DUMP_ID = 'dddddddd-dddd-dddd-dddd-dddddddddddd';
const VERBOSE_ID = '56565656-5656-5656-5656-565656565656';
const VERBOSE_ON = '4e4e4e4e-4e4e-4e4e-4e4e-4e4e4e4e4e4e';
const VERBOSE_OFF = '66666666-6666-6666-6666-666666666666';

/** What the format fixes for each signal. */
export const FIXED_FIELDS: Record<StatusSignal, Partial<StatusMessage>> = {
  progress: {},
  ping: { name: 'Ping' },
  new: { name: 'New' },
  idle: { name: 'Idle' },
  dump: { name: 'Dump', stage: 253, etlId: DUMP_ID, mediaId: DUMP_ID },
  'verbose-on': { name: 'Set Verbose On', stage: 200, etlId: VERBOSE_ID, mediaId: VERBOSE_ON },
  'verbose-off': { name: 'Set Verbose Off', stage: 200, etlId: VERBOSE_ID, mediaId: VERBOSE_OFF },
};

export function signalOf(etlId: string, mediaId: string, name: string): StatusSignal {
  if (etlId === DUMP_ID) return 'dump';
  if (etlId === VERBOSE_ID) {
    if (mediaId === VERBOSE_ON) return 'verbose-on';
    if (mediaId === VERBOSE_OFF) return 'verbose-off';
    throw mustBe(
      "A Verbose message's Media",
      `${VERBOSE_ON} (on) or ${VERBOSE_OFF} (off)`,
      mediaId,
    );
  }
  if (name.length > 4) return 'progress';
  const lower = name.toLowerCase();
  return lower === 'ping' || lower === 'new' || lower === 'idle' ? lower : 'progress';
}

/** A whole status message. What the format fixes for the signal wins over `fields`. */
export function statusMessage(
  fields: { signal: StatusSignal } & Partial<StatusMessage>,
): StatusMessage {
  return {
    ...fields,
    kind: 'status',
    fileId: fields.fileId ?? STATUS_FILE_ID,
    etlId: fields.etlId ?? NIL_GUID,
    mediaId: fields.mediaId ?? NIL_GUID,
    sent: fields.sent ?? 0n,
    received: fields.received ?? 0n,
    stage: fields.stage ?? 0,
    pid: fields.pid ?? 0,
    name: fields.name ?? '',
    ...FIXED_FIELDS[fields.signal],
  };
}

/** A status message that someone typed may give its signal or its name, and leave out any zero. */
export function withStatusDefaults(typed: Partial<Record<keyof StatusMessage, unknown>>): object {
  const id = (name: 'etlId' | 'mediaId') => parseGuid(typed[name] ?? NIL_GUID, name);
  const signal =
    typed.signal ??
    (typeof typed.name === 'string'
      ? signalOf(id('etlId'), id('mediaId'), typed.name.trim())
      : undefined);
  const word = typeof signal === 'string' ? signal.trim().toLowerCase() : 'progress';
  return { ...statusMessage({ signal: word as StatusSignal }), ...typed, signal };
}
