import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { findFiles, readContents, setUpCatalog, tpifEntryName } from '#catalog';
import * as directory from '#media-directory';
import { eventually, startTestEtl, startTestServer } from '../../../../../test/server.js';
import { BUILT_IN_ETLS } from '../../index.js';
import { makeFolder, md5 } from '../../testing/pipeline.js';
import { zipOf } from '../../testing/samples.js';

type Files = Record<string, string | Uint8Array>;

/** A server and a catalog in this process, with the maintenance ETL left for the test to start. */
export async function startLab() {
  const les = await startTestServer({ settleMs: 0 });
  const { bus } = les;
  const dataDir = makeFolder();
  const folders = { dataDir, depotDir: join(dataDir, 'depots') };
  const rows = async (text, values = []) => (await bus.db.query<never>(text, values)).rows;
  const create = (name) => BUILT_IN_ETLS[name].create(folders, directory);
  const start = async (name) => startTestEtl(bus, (await create(name)) as never);
  await setUpCatalog(bus);
  await start('identify');
  await start('index');

  /** Each load has a loader, and so a depot, of its own. Gives the media's id. */
  async function load(files: Files, more = {}): Promise<string> {
    const loader = await start('load');
    const { id } = await les.api('/media', { path: makeFolder(files), ...more });
    await les.shows(`/media/${id}`, { state: 'complete' });
    await loader.stop();
    return id;
  }

  /** Each file's name, with the MD5 of the bytes that its depot now gives. */
  async function readBack(mediaId: string) {
    const read = {};
    for (const file of await findFiles(bus.db, { mediaId, kind: 'file', limit: 1000 })) {
      const chunks = [];
      const readAll = async () => {
        for await (const chunk of readContents(file.place, file.size)) chunks.push(chunk);
        return md5(Buffer.concat(chunks));
      };
      read[file.path.split('/').at(-1)] = await readAll().catch(() => 'unreadable');
    }
    return read;
  }

  const ended = (id) => eventually(() => les.api(`/maintenance/runs/${id}`), { open: false });
  return {
    ...les,
    ...folders,
    rows,
    create,
    start,
    load,
    readBack,
    ended,
    maintain: async (task, body = {}) => ended((await les.api(`/maintenance/${task}`, body)).id),
    depots: () => readdirSync(folders.depotDir).sort(),
    depotOf: async (mediaId): Promise<string> =>
      (await findFiles(bus.db, { mediaId, kind: 'file', limit: 1 }))[0].place.depotPath,
  };
}

export type Lab = Awaited<ReturnType<typeof startLab>>;

export const md5sOf = (files: Files) =>
  Object.fromEntries(Object.entries(files).map(([name, bytes]) => [name, md5(bytes)]));

export const fileOf = (name: string, bytes: string | Uint8Array) =>
  join(makeFolder({ [name]: bytes }), name);

export async function tpifOf(files: Files, nameOf = (bytes) => tpifEntryName(md5(bytes))) {
  const entries = Object.values(files).map((bytes) => [nameOf(bytes), bytes]);
  return fileOf('contents.tpif', await zipOf(Object.fromEntries(entries)));
}
