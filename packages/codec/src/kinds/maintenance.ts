import { CodecError, mustBe } from '../values/codec-error.js';
import type { KindMapping } from '../values/kind.js';
import type { MaintenanceMessage, MaintenanceTask } from '../values/messages.js';

export const MAINTENANCE_TASKS = [
  'clean-database',
  'consolidate-depots',
  'delete-depots',
  'delete-media',
  'import-tpif',
  'optimize-database',
  'reindex-media',
  'set-primary-photo',
] as const satisfies readonly MaintenanceTask[];

/** "Maintain" in ASCII, which starts every task's id. */
export const MAINTENANCE_ID_PREFIX = '4d61696e-7461-696e-';

export const MAINTENANCE_FILE_IDS: Readonly<Record<MaintenanceTask, string>> = {
  'clean-database': '4d61696e-7461-696e-436c-65616e557021',
  'consolidate-depots': '4d61696e-7461-696e-436f-6e734465706f',
  'delete-depots': '4d61696e-7461-696e-4465-6c4465706f74',
  'delete-media': '4d61696e-7461-696e-4465-6c4d65646961',
  'import-tpif': '4d61696e-7461-696e-496d-70436e746e74',
  'optimize-database': '4d61696e-7461-696e-4f70-74696d697a65',
  'reindex-media': '4d61696e-7461-696e-5265-696e64657821',
  'set-primary-photo': '4d61696e-7461-696e-4d65-6450686f746f',
};

export function taskOf(fileId: string): MaintenanceTask | undefined {
  return MAINTENANCE_TASKS.find((task) => MAINTENANCE_FILE_IDS[task] === fileId);
}

const ARGUMENTS: Partial<Record<MaintenanceTask, string[]>> = {
  'delete-media': ['mediaId'],
  'reindex-media': ['mediaId'],
  'set-primary-photo': ['mediaId', 'path'],
  'import-tpif': ['path', 'target', 'targetId', 'reindex'],
};

/** An argument that a task ignores is refused: "clean this media" must not clean them all. */
function checkArguments(message: MaintenanceMessage): void {
  for (const name of ['mediaId', 'path', 'target', 'targetId', 'reindex']) {
    const needed = ARGUMENTS[message.task]?.includes(name) ?? false;
    if (needed !== name in message) {
      throw new CodecError(`The task ${message.task} ${needed ? 'needs' : 'takes no'} ${name}`);
    }
  }
}

export const maintenance: KindMapping<MaintenanceMessage> = {
  name: 'maintenance',
  number: 8,
  category: 'internal',
  fields: {
    task: { oneOf: MAINTENANCE_TASKS },
    mediaId: 'guid?',
    path: 'text?',
    target: { oneOf: ['media', 'investigation'], optional: true },
    targetId: 'guid?',
    reindex: 'boolean?',
  },
  read({ fileId, parentId, mediaId, depotFilename: path, offset, length }) {
    const task = taskOf(fileId);
    switch (task) {
      case undefined:
        throw mustBe('"FileID"', "a maintenance task's id", fileId);
      case 'delete-media':
      case 'reindex-media':
        return { task, mediaId };
      case 'set-primary-photo':
        return { task, mediaId, path };
      case 'import-tpif': {
        if (length !== 1n && length !== 2n) {
          throw mustBe('The "Length" of an import', '1 (an investigation) or 2 (a media)', length);
        }
        const target = length === 1n ? 'investigation' : 'media';
        return { task, path, target, targetId: parentId, reindex: offset !== 0n };
      }
      default:
        return { task };
    }
  },
  write(message) {
    checkArguments(message);
    const fileId = MAINTENANCE_FILE_IDS[message.task];
    switch (message.task) {
      case 'delete-media':
      case 'reindex-media':
        return { fileId, mediaId: message.mediaId };
      case 'set-primary-photo':
        return { fileId, mediaId: message.mediaId, depotFilename: message.path };
      case 'import-tpif':
        return {
          fileId,
          parentId: message.targetId,
          depotFilename: message.path,
          length: message.target === 'investigation' ? 1n : 2n,
          offset: message.reindex ? 1n : 0n,
        };
      default:
        return { fileId };
    }
  },
};
