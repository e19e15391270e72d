import { setUpCatalog } from '#catalog';
import type { FileMessage } from '#codec';
import { CONTENT_TYPES, type ContentType, defineEtl, type Writer } from '#etl';
import { IDENTIFY } from '../common/declarations.js';
import { readRange } from '../common/read-range.js';
import { sampleOf } from './sample.js';
import { saveTypes } from './store.js';
import { typesOf } from './types-of.js';

const saveAndRoute: Writer<{ file: FileMessage; names: ContentType[] }> = async (sql, entries) => {
  const files = entries.map(({ item }) => ({
    id: item.file.fileId,
    types: item.names.map((name) => CONTENT_TYPES[name]),
  }));
  const routed = await saveTypes(sql, files);
  for (const [index, { item, job }] of entries.entries()) {
    const [fileType, ...types] = routed[index]!;
    job.send({ ...item.file, fileType: fileType!, types, dontRoute: false });
  }
};

/** Types each file by its contents, and sends it to every ETL with a route for one of its types. */
export const identifyEtl = defineEtl({
  ...IDENTIFY,
  setUp: setUpCatalog,
  async handle(job) {
    const size = job.message.contents?.length ?? Number(job.message.length);
    const names = await typesOf(await sampleOf(size, (start, end) => readRange(job, start, end)));
    job.gather(saveAndRoute, { file: job.message, names });
  },
});
