/**
 * The columns of a queue that carry a message, named and signed as PostgreSQL has them.
 * The two 64-bit columns are decimal strings, so a row survives JSON unchanged.
 */
export interface MessageRow {
  Priority: number;
  RouteID: number;
  FileID: string;
  ParentID: string;
  MediaID: string;
  DepotID: string;
  Offset: string;
  Length: string;
  MD5: string;
  Signature: number;
  Type: number;
  Types: (number | null)[] | null;
  DepotFilename: string;
  "Don't Route": boolean;
  'File Contents': string | null;
}

/** All 17 columns of the queue template. */
export interface QueueRow extends MessageRow {
  QueueItemID: string;
  QueueItemAvailable: boolean;
}

/** The template's columns, in its order. */
export const QUEUE_COLUMNS = [
  'QueueItemID',
  'QueueItemAvailable',
  'Priority',
  'RouteID',
  'FileID',
  'ParentID',
  'MediaID',
  'DepotID',
  'Offset',
  'Length',
  'MD5',
  'Signature',
  'Type',
  'Types',
  'DepotFilename',
  "Don't Route",
  'File Contents',
] as const satisfies readonly (keyof QueueRow)[];

export const DEFAULT_PRIORITY = 1000;

/** What the 64,000 characters of "File Contents" hold as base64. */
export const MAX_INLINE_BYTES = 48_000;
