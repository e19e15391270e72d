import { withStatusDefaults } from '../kinds/status-signals.js';
import { CodecError, mustBe, shown } from '../values/codec-error.js';
import { fieldToJson } from '../values/fields.js';
import type { AnyMessage } from '../values/messages.js';
import type { Registry } from './registry.js';
import { checkedMessage, DELIVERY_FIELDS, messageToRow } from './row-mapping.js';

/** A message as JSON holds it: 64-bit values are decimal strings, and bytes are base64. */
export type MessageJson = { kind: string } & Record<string, unknown>;

export function messageToJson(registry: Registry, message: AnyMessage): MessageJson {
  const { info } = registry.get(message.kind);
  const json: MessageJson = { kind: info.name };
  for (const { name, type } of [...info.fields, ...DELIVERY_FIELDS]) {
    const value: unknown = Reflect.get(message, name);
    if (value !== undefined) json[name] = fieldToJson(type, value);
  }
  return json;
}

export function jsonToMessage(registry: Registry, value: unknown): AnyMessage {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw mustBe('A message', 'an object', value);
  }
  const kind = registry.get(Reflect.get(value, 'kind'));
  const names = [...kind.info.fields, ...DELIVERY_FIELDS].map((field) => field.name);
  const stray = Object.keys(value).find((key) => key !== 'kind' && !names.includes(key));
  if (stray !== undefined) {
    throw new CodecError(
      `${kind.info.name} has no field ${shown(stray)}; it has ${names.join(', ')}`,
    );
  }
  const message = checkedMessage(
    kind,
    kind.info.name === 'status' ? withStatusDefaults(value) : value,
  );
  // Writing the row applies the rules that span fields.
  messageToRow(registry, message);
  return message;
}
