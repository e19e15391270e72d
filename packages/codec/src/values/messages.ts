import type { MessageRow } from './row.js';

/** What any message says about its own delivery. Absent means route 0, priority 1000, routed. */
export interface Delivery {
  routeId?: number;
  priority?: number;
  dontRoute?: boolean;
}

export interface FileMessage extends Delivery {
  kind: 'file';
  fileId: string;
  parentId: string;
  mediaId: string;
  depotId: string;
  offset: bigint;
  length: bigint;
  /** The file's first four bytes, the first most significant. */
  signature: number;
  fileType: number;
  /** Further types, from the most exact to the most general. At most 16. */
  types: number[];
  depotFilename: string;
  /** Empty when the file has no contents. */
  md5: string;
  /** The contents themselves, when they are small enough to travel in the row. */
  contents?: Uint8Array;
}

export type StatusSignal =
  'progress' | 'ping' | 'new' | 'idle' | 'dump' | 'verbose-on' | 'verbose-off';

export interface StatusMessage extends Delivery {
  kind: 'status';
  /** What the name and the fixed ids make of the message. */
  signal: StatusSignal;
  fileId: string;
  etlId: string;
  mediaId: string;
  sent: bigint;
  received: bigint;
  stage: number;
  pid: number;
  /** FriendlyName: the ETL's own name in a progress report, and otherwise the signal's. */
  name: string;
}

export type MaintenanceMessage = Delivery & { kind: 'maintenance' } & (
    | { task: 'clean-database' | 'consolidate-depots' | 'delete-depots' | 'optimize-database' }
    | { task: 'delete-media' | 'reindex-media'; mediaId: string }
    | { task: 'set-primary-photo'; mediaId: string; path: string }
    | {
        task: 'import-tpif';
        path: string;
        target: 'media' | 'investigation';
        targetId: string;
        reindex: boolean;
      }
  );

export type MaintenanceTask = MaintenanceMessage['task'];

/** Asks a loader to read a folder or a file into a media. */
export interface LoadMessage extends Delivery {
  kind: 'load';
  mediaId: string;
  path: string;
}

/** Tells a linear ETL that every earlier stage of a media is quiet. */
export interface StageStartMessage extends Delivery {
  kind: 'stage-start';
  mediaId: string;
  stage: number;
  pass: number;
}

/** Type 42: a media has been through every stage. */
export interface MediaCompleteMessage extends Delivery {
  kind: 'media-complete';
  mediaId: string;
}

/** One block of bytes to scan for files. */
export interface CarveMessage extends Delivery {
  kind: 'carve';
  /** The file that the block is part of. */
  parentId: string;
  mediaId: string;
  depotId: string;
  depotFilename: string;
  /** Where the block starts in the depot. */
  offset: bigint;
  length: bigint;
  /** Files are looked for at multiples of this. */
  blockSize: number;
  xor: number;
  /** The file type of the place that the bytes came from. */
  source: number;
  /** An index into ORIGINS. */
  origin: number;
  options: number;
}

/** What a camera wrote into a photograph. Times are raw Windows FILETIME values. */
export interface ExifMessage extends Delivery {
  kind: 'exif';
  fileId: string;
  parentId: string;
  mediaId: string;
  gpsTime: bigint;
  deviceTime: bigint;
  latitude: number;
  longitude: number;
  altitude: number;
  heading: number;
  focalLength: number;
  shutterCount: number;
  make: string;
  model: string;
  bodySerialNumber: string;
  lensSerialNumber: string;
  /** Where the EXIF data starts in the file. */
  exifOffset: bigint;
}

/** A calendar event found in a file. Times are raw Windows FILETIME values. */
export interface EventMessage extends Delivery {
  kind: 'event';
  eventId: string;
  fileId: string;
  mediaId: string;
  eventType: number;
  start: bigint;
  end: bigint;
  title: string;
  description: string;
}

export interface TagMessage extends Delivery {
  kind: 'tag';
  tagId: string;
  itemId: string;
  mediaId: string;
  itemType: bigint;
  /** 1 when an algorithm set the tag, 2 when a person did. */
  source: number;
  reason: string;
}

export interface WebsiteVisitMessage extends Delivery {
  kind: 'website-visit';
  visitId: string;
  fileId: string;
  mediaId: string;
  visitType: number;
  method: number;
  /** Where the URL starts in the file. */
  urlOffset: bigint;
  /** A raw Windows FILETIME value. */
  when: bigint;
  url: string;
  /** The URL is only the start of the one recorded under `visitId`. */
  urlIsCut: boolean;
}

/** What a receiver is handed when its queue holds nothing. Every member is zero. */
export interface EmptyMessage extends Delivery {
  kind: 'empty';
}

/** A message that is no file and of no registered kind. Its row passes through unchanged. */
export interface UnknownMessage extends Delivery {
  kind: 'unknown';
  row: MessageRow;
}

export type Message =
  | FileMessage
  | CarveMessage
  | ExifMessage
  | StatusMessage
  | EventMessage
  | TagMessage
  | WebsiteVisitMessage
  | MaintenanceMessage
  | LoadMessage
  | StageStartMessage
  | MediaCompleteMessage
  | EmptyMessage
  | UnknownMessage;

/** The least that a message of any kind has, a user's own included. */
export interface AnyMessage extends Delivery {
  kind: string;
}
