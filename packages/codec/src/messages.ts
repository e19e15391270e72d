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

export type Message =
  | FileMessage
  | StatusMessage
  | MaintenanceMessage
  | LoadMessage
  | StageStartMessage
  | MediaCompleteMessage;
