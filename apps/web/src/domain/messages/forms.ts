import { CodecError, type Codec, type MessageJson, type MessageRow } from '#codec';

/** A message in whichever forms are at hand. The others are worked out from them. */
export interface GivenForms {
  message?: MessageJson;
  row?: MessageRow;
  /** A 440-byte or 120-byte structure, as it stood in a file. */
  bytes?: Uint8Array;
  /** It comes from the status queue, where a status message may have no name. */
  statusQueue?: boolean;
}

/** A form, or the reason why the message cannot take it. */
export type Form<T> = T | CodecError;

function attempt<T>(make: () => T): Form<T> {
  try {
    return make();
  } catch (error) {
    if (error instanceof CodecError) return error;
    throw error;
  }
}

export function formsOf(
  codec: Codec,
  { message, row, bytes, statusQueue }: GivenForms,
): { fields: Form<MessageJson>; row: Form<MessageRow>; bytes: Form<Uint8Array> } {
  const typed = () => (message ? codec.fromJson(message) : codec.decodeRow(row!, { statusQueue }));
  return {
    fields: message ?? attempt(() => codec.toJson(typed())),
    row: row ?? attempt(() => codec.encodeRow(typed())),
    // An unknown message is its row unchanged, so this shows even what decoding would pass over.
    bytes: bytes ?? attempt(() => codec.encodeFrame(row ? { kind: 'unknown', row } : typed())),
  };
}
