// Tags every file whose MD5 is on a list:
//   LES_DATABASE_URL=postgres://… node examples/tag-known-files.js known.txt
import { basename } from 'node:path';
import { CONTENT_TYPES, recordTag, runEtl } from 'les-monitor/etl';
import { readMd5List } from './md5-list.js';

const list = process.argv[2];
const known = readMd5List(list);

await runEtl({
  name: 'tag-known-files',
  queue: 'tag-known-files',
  stage: 10,
  fileTypes: [CONTENT_TYPES.any],
  handle(job) {
    if (known.has(job.message.md5)) {
      recordTag(job, { name: 'Known file', reason: `Its MD5 is in ${basename(list)}` });
    }
  },
}).done;
