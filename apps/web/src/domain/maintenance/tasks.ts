import {
  BrushCleaning,
  Combine,
  FileArchive,
  FileX,
  Gauge,
  Image,
  Recycle,
  TextSearch,
  Trash2,
  type LucideIcon,
} from 'lucide-react';
import type { DestructiveChoice, MaintenanceChoice } from '#contract';

export interface TaskInfo {
  title: string;
  about: string;
  icon: LucideIcon;
  /** What it is done to. Without this, it is the whole bus. */
  target?: 'media' | 'media-or-investigation';
  /** What to call the file that it needs. */
  file?: string;
}

export const TASKS: Record<MaintenanceChoice, TaskInfo> = {
  'reclaim-space': {
    title: 'Reclaim space',
    about: 'Gives back the space of deleted media: the four tasks below, in order.',
    icon: Recycle,
  },
  'clean-database': {
    title: 'Clean database',
    about: 'Removes rows that no media refers to.',
    icon: BrushCleaning,
  },
  'consolidate-depots': {
    title: 'Consolidate depots',
    about: 'Packs live contents into large depots, and marks the old ones.',
    icon: Combine,
  },
  'delete-depots': {
    title: 'Delete depots',
    about: 'Deletes the depot files that are marked .ToBeDeleted, and nothing else.',
    icon: FileX,
  },
  'optimize-database': {
    title: 'Optimize database',
    about: 'Vacuums and analyzes the database without holding up loads.',
    icon: Gauge,
  },
  'reindex-media': {
    title: 'Reindex media',
    about: 'Builds the search index of a media again.',
    icon: TextSearch,
    target: 'media',
  },
  'set-primary-photo': {
    title: 'Set primary photo',
    about: 'Adds an image to a media, and shows it on the page of that load.',
    icon: Image,
    target: 'media',
    file: 'Image file',
  },
  'import-tpif': {
    title: 'Import from TPIF',
    about: 'Restores the missing contents of a media or an investigation.',
    icon: FileArchive,
    target: 'media-or-investigation',
    file: 'TPIF file',
  },
  'delete-media': {
    title: 'Delete media',
    about: 'Removes its metadata and queued work. Shared contents are kept.',
    icon: Trash2,
    target: 'media',
  },
};

const DESTRUCTIVE: Record<DestructiveChoice, true> = {
  'reclaim-space': true,
  'clean-database': true,
  'consolidate-depots': true,
  'delete-depots': true,
  'delete-media': true,
};

export function isDestructive(task: MaintenanceChoice): task is DestructiveChoice {
  return task in DESTRUCTIVE;
}
