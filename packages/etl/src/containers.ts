import type { ContentType } from './content-types.js';

export interface Container {
  /** Such as "a 7z archive". */
  what: string;
  /** Such as "7-Zip". */
  openedBy: string;
}

/** The types of file that hold others. A load must have each such file opened, or report it. */
export const CONTAINERS: Partial<Record<ContentType, Container>> = {
  zip: { what: 'a zip archive', openedBy: 'Expand' },
  '7z': { what: 'a 7z archive', openedBy: '7-Zip' },
};
