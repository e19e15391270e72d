import { randomUUID } from 'node:crypto';
import { afterAll } from 'vitest';
import { openBus, registerEtl, send } from '#bus';
import { findFiles, readContents, setUpCatalog } from '#catalog';
import { runEtl } from '#etl';
import { createDatabase } from '../../../../test/database.js';
import { cleanUp, makeFolder, until } from '../../../../test/stack.js';
import { BUILT_IN_ETLS } from '../index.js';

export { makeFolder };
export { md5 } from './samples.js';

const stops = [];
afterAll(async () => {
  await Promise.all(stops.splice(0).map((stop) => stop()));
  await cleanUp();
});

/** Built-in ETLs running in this process on a database of their own, with no Les. */
export async function startPipeline(names, dataDir = makeFolder()) {
  const bus = openBus({ databaseUrl: await createDatabase() });
  const depotDir = `${dataDir}/depots`;
  const running = [];
  const queues = [];
  stops.push(() => Promise.all(running.map((etl) => etl.stop())).then(() => bus.close()));
  await bus.prepare();
  await setUpCatalog(bus);
  const rows = async (text, values = []) => (await bus.db.query(text, values)).rows;

  async function run(etl, options = {}) {
    const definition =
      typeof etl === 'string' ? await BUILT_IN_ETLS[etl].create({ dataDir, depotDir }) : etl;
    await registerEtl(bus, definition);
    queues.push(definition.queue);
    running.push(runEtl(definition, { bus, depotDir, log: { warn() {} }, ...options }));
  }
  for (const name of names) await run(name);

  const anyMessage = () =>
    queues.map((queue) => `(SELECT FROM ${bus.table(queue)} LIMIT 1)`).join(' UNION ALL ');
  const quiet = () =>
    until('the queues to empty', async () => (await rows(anyMessage())).length === 0);

  /** Sends a message, and waits until all that follows from it is done. */
  async function work(message, queue) {
    await bus.db.transaction((sql) => send(bus, sql, [{ message, queue }]));
    await quiet();
  }

  async function outcome(mediaId) {
    const files = await findFiles(bus.db, { mediaId, limit: 100_000 });
    const report = await rows('SELECT kind, path, reason FROM les.omission WHERE media_id = $1', [
      mediaId,
    ]);
    const inside = (path) => path.replace(/^[^/]*\/?/, '');
    const listed = (kind) =>
      report
        .filter((entry) => entry.kind === kind)
        .map((entry) => `${inside(entry.path ?? '')}: ${entry.reason}`)
        .sort();
    return {
      mediaId,
      files,
      /** By path below the folder that was loaded. */
      at: Object.fromEntries(files.map((file) => [inside(file.path), file])),
      problems: listed('problem'),
      notes: listed('note'),
    };
  }

  return {
    bus,
    rows,
    run,
    quiet,
    work,
    outcome,
    depotDir,
    async load(path, mediaId = randomUUID()) {
      await work({ kind: 'load', mediaId, path }, 'load');
      return outcome(mediaId);
    },
    async bytesOf(file) {
      const chunks = [];
      for await (const chunk of readContents(file.place, file.size)) chunks.push(chunk);
      return Buffer.concat(chunks);
    },
  };
}
