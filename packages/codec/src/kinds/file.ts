import type { KindMapping } from '../values/kind.js';
import type { FileMessage } from '../values/messages.js';

export const file: KindMapping<FileMessage> = {
  name: 'file',
  number: 1,
  category: 'data',
  fields: {
    fileId: 'guid',
    parentId: 'guid',
    mediaId: 'guid',
    depotId: 'guid',
    offset: 'u64',
    length: 'u64',
    signature: 'u32',
    fileType: 'u16',
    types: 'words',
    depotFilename: 'text',
    md5: 'md5',
    contents: 'bytes?',
  },
  read: (members) => members,
  write: (message) => message,
};
