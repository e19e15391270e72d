import { jsonToMessage, messageToJson, type MessageJson } from './mapping/json-mapping.js';
import { createRegistry, type Registry } from './mapping/registry.js';
import { messageToRow, rowToMessage } from './mapping/row-mapping.js';
import { frameToMessage, messageToFrame } from './structures/frame.js';
import { messageToStatusFrame, statusFrameToMessage } from './structures/status-frame.js';
import type { GuidOrder } from './structures/struct.js';
import { CodecError, mustBe } from './values/codec-error.js';
import { DEFAULT_FILE_TYPES, type FileTypes } from './values/file-types.js';
import type { KindDefinition, KindInfo } from './values/kind.js';
import type { AnyMessage, Message, StatusMessage } from './values/messages.js';
import { toUnsigned16, toUnsigned32 } from './values/numbers.js';
import type { MessageRow } from './values/row.js';

type DefinitionOf<M> = M extends AnyMessage ? KindDefinition<M> : never;

export interface CodecOptions<Own extends AnyMessage = never> {
  fileTypes?: Partial<FileTypes>;
  /** The byte order of a GUID in a binary structure. The default is `windows`. */
  guidOrder?: GuidOrder;
  kinds?: readonly DefinitionOf<Own>[];
}

export interface DecodeOptions {
  /** On the status queue a status message may have an empty name. */
  statusQueue?: boolean;
}

/** Converts messages. `Own` is the union of the kinds that its user registered. */
export interface Codec<Own extends AnyMessage = never> {
  readonly fileTypes: Readonly<FileTypes>;
  readonly guidOrder: GuidOrder;
  readonly kinds: readonly KindInfo[];
  /** Looks a kind up by its name, in any case, or by its number. */
  findKind(nameOrNumber: string | number): KindInfo | undefined;
  decodeRow(row: MessageRow, options?: DecodeOptions): Message | Own;
  encodeRow(message: Message | Own): MessageRow;
  /** The unsigned type numbers that "ETLRoute" is searched for. */
  routingTypes(message: Message | Own): number[];
  toJson(message: Message | Own): MessageJson;
  fromJson(value: unknown): Message | Own;
  /** Reads the 440-byte structure. */
  decodeFrame(bytes: Uint8Array, options?: DecodeOptions): Message | Own;
  encodeFrame(message: Message | Own): Uint8Array;
  /** Reads the 120-byte status structure. */
  decodeStatusFrame(bytes: Uint8Array): StatusMessage;
  encodeStatusFrame(message: StatusMessage): Uint8Array;
}

function withOverrides(overrides: Partial<FileTypes> = {}): FileTypes {
  const given = Object.entries(overrides).filter(([, number]) => number !== undefined);
  const stray = given.find(([name]) => !Object.hasOwn(DEFAULT_FILE_TYPES, name));
  if (stray) {
    throw mustBe(
      'A control type',
      `one of ${Object.keys(DEFAULT_FILE_TYPES).join(', ')}`,
      stray[0],
    );
  }
  return Object.freeze({ ...DEFAULT_FILE_TYPES, ...Object.fromEntries(given) });
}

function routingTypes(registry: Registry, message: Message): number[] {
  if (message.kind === 'file') {
    return [...new Set([message.fileType, ...message.types.filter(Boolean)])];
  }
  if (message.kind === 'unknown') return [toUnsigned16(message.row.Type)];
  const { fileType } = registry.get(message.kind).info;
  return fileType === null ? [] : [fileType];
}

export function createCodec<Own extends AnyMessage = never>(
  options: CodecOptions<NoInfer<Own>> = {},
): Codec<Own> {
  const { guidOrder = 'windows' } = options;
  if (!['windows', 'rfc'].includes(guidOrder))
    throw mustBe('guidOrder', 'windows or rfc', guidOrder);
  const fileTypes = withOverrides(options.fileTypes);
  const registry = createRegistry(fileTypes, options.kinds ?? []);
  return {
    fileTypes,
    guidOrder,
    kinds: registry.kinds,
    findKind: (nameOrNumber) => registry.find(nameOrNumber)?.info,
    decodeRow: (row, how) => rowToMessage(registry, row, how?.statusQueue ?? false) as Message,
    encodeRow(message) {
      const row = messageToRow(registry, message);
      if (row.Priority >= 0) return row;
      throw new CodecError(
        `priority ${toUnsigned32(row.Priority)} is above 2147483647, and would sort last in a queue`,
      );
    },
    routingTypes: (message) => routingTypes(registry, message as Message),
    toJson: (message) => messageToJson(registry, message),
    fromJson: (value) => jsonToMessage(registry, value) as Message,
    decodeFrame: (bytes, how) =>
      frameToMessage(registry, guidOrder, bytes, how?.statusQueue ?? false) as Message,
    encodeFrame: (message) => messageToFrame(registry, guidOrder, message),
    decodeStatusFrame: (bytes) => statusFrameToMessage(guidOrder, bytes),
    encodeStatusFrame: (message) => messageToStatusFrame(registry, guidOrder, message),
  };
}
