import { basename } from 'node:path';
import { CONTENT_TYPES, defineEtl, recordTag } from 'les-monitor/etl';
import { readMd5List } from './md5-list.js';

const list = process.env.MD5_LIST;
if (!list) throw new Error('Set MD5_LIST to a file that lists MD5s, one a line.');
const known = readMd5List(list);

export default defineEtl({
  name: 'tag-known-files',
  queue: 'tag-known-files',
  stage: 10,
  fileTypes: [CONTENT_TYPES.any],
  handle(job) {
    if (known.has(job.message.md5)) {
      recordTag(job, { name: 'Known file', reason: `Its MD5 is in ${basename(list)}` });
    }
  },
});
