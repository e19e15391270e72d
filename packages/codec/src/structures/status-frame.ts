import { signalOf, STATUS_FILE_ID } from '../kinds/status-signals.js';
import { fittedName } from '../kinds/status.js';
import type { Registry } from '../mapping/registry.js';
import { checkedMessage } from '../mapping/row-mapping.js';
import { CodecError } from '../values/codec-error.js';
import type { AnyMessage, StatusMessage } from '../values/messages.js';
import { DEFAULT_PRIORITY } from '../values/row.js';
import { STATUS_FRAME, STATUS_FRAME_BYTES } from './layout.js';
import { Struct, type GuidOrder } from './struct.js';

/** The structure has no file id and no delivery, so those take their defaults. */
export function statusFrameToMessage(guidOrder: GuidOrder, bytes: Uint8Array): StatusMessage {
  const frame = new Struct(bytes, STATUS_FRAME_BYTES, guidOrder);
  const etlId = frame.guid(STATUS_FRAME.ETL_ID);
  const mediaId = frame.guid(STATUS_FRAME.Media);
  const name = frame.string(STATUS_FRAME.FriendlyName).trim();
  return {
    kind: 'status',
    signal: signalOf(etlId, mediaId, name),
    fileId: STATUS_FILE_ID,
    etlId,
    mediaId,
    sent: frame.view.getBigUint64(STATUS_FRAME.Sent.offset, true),
    received: frame.view.getBigUint64(STATUS_FRAME.Received.offset, true),
    stage: frame.view.getUint32(STATUS_FRAME.Stage.offset, true),
    pid: frame.view.getUint32(STATUS_FRAME.SentFromProcessID.offset, true),
    name,
    routeId: 0,
    priority: DEFAULT_PRIORITY,
    dontRoute: false,
  };
}

export function messageToStatusFrame(
  registry: Registry,
  guidOrder: GuidOrder,
  source: AnyMessage,
): Uint8Array {
  if (source.kind !== 'status') {
    throw new CodecError(`The status structure cannot hold a message of kind ${source.kind}`);
  }
  const message = checkedMessage(registry.get('status'), source) as StatusMessage;
  const frame = new Struct(new Uint8Array(STATUS_FRAME_BYTES), STATUS_FRAME_BYTES, guidOrder);
  frame.setGuid(STATUS_FRAME.ETL_ID, message.etlId);
  frame.setGuid(STATUS_FRAME.Media, message.mediaId);
  frame.view.setBigUint64(STATUS_FRAME.Sent.offset, message.sent, true);
  frame.view.setBigUint64(STATUS_FRAME.Received.offset, message.received, true);
  frame.view.setUint32(STATUS_FRAME.Stage.offset, message.stage, true);
  frame.view.setUint32(STATUS_FRAME.SentFromProcessID.offset, message.pid, true);
  frame.setString(
    STATUS_FRAME.FriendlyName,
    fittedName(message, STATUS_FRAME.FriendlyName.size - 1),
  );
  return frame.bytes;
}
