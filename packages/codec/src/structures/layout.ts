/** Where one member of a C structure lies, on x64. Numbers are little-endian. */
export interface LayoutField {
  name: string;
  offset: number;
  size: number;
  type: 'guid' | 'integer' | 'words' | 'string' | 'ignored';
}

export const FRAME_BYTES = 440;

/** TRUXTON_MESSAGE. */
export const FRAME_LAYOUT = [
  { name: 'file_id', offset: 0, size: 16, type: 'guid' },
  { name: 'parent_id', offset: 16, size: 16, type: 'guid' },
  { name: 'media_id', offset: 32, size: 16, type: 'guid' },
  { name: 'depot_id', offset: 48, size: 16, type: 'guid' },
  { name: 'offset', offset: 64, size: 8, type: 'integer' },
  { name: 'length', offset: 72, size: 8, type: 'integer' },
  { name: 'file_contents', offset: 80, size: 8, type: 'ignored' },
  { name: 'queue_is_empty', offset: 88, size: 4, type: 'integer' },
  { name: 'route_id', offset: 92, size: 4, type: 'integer' },
  { name: 'priority', offset: 96, size: 4, type: 'integer' },
  { name: 'signature', offset: 100, size: 4, type: 'integer' },
  { name: 'dont_route', offset: 104, size: 4, type: 'integer' },
  { name: 'file_type', offset: 108, size: 2, type: 'integer' },
  { name: 'types', offset: 110, size: 32, type: 'words' },
  { name: 'depot_filename', offset: 142, size: 260, type: 'string' },
  { name: 'md5', offset: 402, size: 33, type: 'string' },
  { name: 'padding', offset: 435, size: 5, type: 'ignored' },
] as const satisfies readonly LayoutField[];

export const STATUS_FRAME_BYTES = 120;

/** TRUXTON_STATUS_MESSAGE. */
export const STATUS_FRAME_LAYOUT = [
  { name: 'ETL_ID', offset: 0, size: 16, type: 'guid' },
  { name: 'Media', offset: 16, size: 16, type: 'guid' },
  { name: 'Sent', offset: 32, size: 8, type: 'integer' },
  { name: 'Received', offset: 40, size: 8, type: 'integer' },
  { name: 'Stage', offset: 48, size: 4, type: 'integer' },
  { name: 'SentFromProcessID', offset: 52, size: 4, type: 'integer' },
  { name: 'FriendlyName', offset: 56, size: 64, type: 'string' },
] as const satisfies readonly LayoutField[];

function byName<Field extends LayoutField>(layout: readonly Field[]) {
  const entries = layout.map((field) => [field.name, field]);
  return Object.fromEntries(entries) as Record<Field['name'], LayoutField>;
}

export const FRAME = byName(FRAME_LAYOUT);
export const STATUS_FRAME = byName(STATUS_FRAME_LAYOUT);
