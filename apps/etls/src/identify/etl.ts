import { setUpCatalog } from '#catalog';
import type { FileMessage } from '#codec';
import { CONTENT_TYPES, type ContentType, defineEtl, type Writer } from '#etl';
import { IDENTIFY } from '../common/declarations.js';
import { readRange } from '../common/read-range.js';
import { detectTypes, HEAD_BYTES } from './detect.js';
import { saveTypes } from './store.js';

const saveAndRoute: Writer<{ file: FileMessage; names: ContentType[] }> = async (sql, entries) => {
  const rawImages = await saveTypes(
    sql,
    entries.map(({ item }) => item.file.fileId),
    entries.map(({ item }) => CONTENT_TYPES[item.names[0]!]),
  );
  for (const { item, job } of entries) {
    const names = new Set(item.names);
    // A raw image has no signature, and may well start with a file of some other type.
    if (rawImages.has(item.file.fileId)) names.add('disk-image');
    const [fileType, ...types] = [...names.add('any')].map((name) => CONTENT_TYPES[name]);
    job.send({ ...item.file, fileType: fileType!, types, dontRoute: false });
  }
};

/** Types each file by its contents, and sends it to every ETL with a route for one of its types. */
export const identifyEtl = defineEtl({
  ...IDENTIFY,
  setUp: setUpCatalog,
  async handle(job) {
    const names = await detectTypes(await readRange(job, 0, HEAD_BYTES));
    job.gather(saveAndRoute, { file: job.message, names });
  },
});
