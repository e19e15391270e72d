/**
 * The type numbers that mark control messages. Only `mediaComplete` is published. Assumption: the
 * rest are our own, positive as a smallint and clear of content types.
 */
export const DEFAULT_FILE_TYPES = Object.freeze<FileTypes>({
  mediaComplete: 42,
  maintenance: 32000,
  tag: 32001,
  websiteVisit: 32002,
  carve: 32003,
  exif: 32004,
  event: 32005,
  load: 32006,
  stageStart: 32007,
});

export interface FileTypes {
  mediaComplete: number;
  maintenance: number;
  tag: number;
  websiteVisit: number;
  carve: number;
  exif: number;
  event: number;
  load: number;
  stageStart: number;
}
