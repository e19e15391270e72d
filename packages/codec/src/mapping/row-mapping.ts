import { decodeStatusRow } from '../kinds/status.js';
import { CodecError } from '../values/codec-error.js';
import { describeFields, parseFields } from '../values/fields.js';
import { deliveryOf, membersOf, rowOf } from '../values/members.js';
import type { AnyMessage, UnknownMessage } from '../values/messages.js';
import { toSigned16, toSigned32 } from '../values/numbers.js';
import { parseRow } from '../values/parse-row.js';
import type { MessageRow } from '../values/row.js';
import { classify } from './classify.js';
import type { Kind, Registry } from './registry.js';

export const DELIVERY_FIELDS = describeFields({
  routeId: 'u32?',
  priority: 'u32?',
  dontRoute: 'boolean?',
});

export function rowToMessage(
  registry: Registry,
  row: MessageRow,
  statusQueue: boolean,
): AnyMessage {
  const kind = classify(registry, row, statusQueue);
  if (kind === 'status') return decodeStatusRow(row);
  const payload =
    kind === 'unknown'
      ? { row: parseRow(row, 'row') }
      : registry.get(kind).mapping.read?.(membersOf(row));
  return { kind, ...payload, ...deliveryOf(row) };
}

/** A copy of the message with each field checked and in its typed form, and nothing else. */
export function checkedMessage({ info }: Kind, source: object): AnyMessage {
  const message = { kind: info.name };
  parseFields(info.fields, source, message);
  parseFields(DELIVERY_FIELDS, source, message);
  return message;
}

function passThrough({ row, priority, routeId, dontRoute }: UnknownMessage): MessageRow {
  return {
    ...row,
    Priority: toSigned32(priority ?? row.Priority),
    RouteID: toSigned32(routeId ?? row.RouteID),
    "Don't Route": dontRoute ?? row["Don't Route"],
  };
}

export function messageToRow(registry: Registry, source: AnyMessage): MessageRow {
  const kind = registry.get(source.kind);
  const message = checkedMessage(kind, source);
  if (message.kind === 'unknown') return passThrough(message as UnknownMessage);
  if (!kind.mapping.write) return rowOf({}, { priority: 0 });

  const row = rowOf(kind.mapping.write(message), message);
  if (kind.info.fileType !== null) row.Type = toSigned16(kind.info.fileType);
  const readAs = classify(registry, row, message.kind === 'status');
  if (readAs !== message.kind) {
    throw new CodecError(
      `This ${message.kind} message would be read back as ${readAs}: its file id or its type number is reserved`,
    );
  }
  return row;
}
