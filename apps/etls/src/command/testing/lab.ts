import { saveSettingsRule } from '#bus';
import { CONTENT_TYPES } from '#etl';
import { makeFolder, startPipeline } from '../../testing/pipeline.js';
import { commandEtl } from '../etl.js';

/** A command that runs a script with Node, on every file. */
export const script = (source, args = ['{file}'], more = {}) => ({
  name: 'tool',
  stage: 10,
  fileTypes: [CONTENT_TYPES.any],
  opens: [],
  run: [process.execPath, '-e', `const [, file, out] = process.argv; ${source}`, ...args],
  folder: process.cwd(),
  output: 'ignore',
  origin: 'expanded',
  successCodes: [0],
  timeLimit: 600_000,
  stays: false,
  ...more,
});

/** Loads files past commands, whose first failure makes a dead letter unless `tries` says otherwise. */
export async function loadWith(commands, files, { tries = 1, ...limits } = {}) {
  const lab = await startPipeline(['load', 'identify']);
  await saveSettingsRule(lab.bus.db, { pattern: '*', settings: { tries, retryAfterMs: 1 } });
  for (const command of [commands].flat()) {
    await lab.run(commandEtl(command), limits);
  }
  const outcome = await lab.load(makeFolder(files));
  const column = async (text) => (await lab.rows(text)).map((row) => Object.values(row)[0]).sort();
  return {
    ...outcome,
    children: Object.keys(outcome.at)
      .filter((path) => path && !(path in files))
      .sort(),
    textAt: async (path) => String(await lab.bytesOf(outcome.at[path])),
    failures: await column('SELECT reason FROM les.dead_letter'),
    events: await lab.rows('SELECT title, started::text FROM les.event ORDER BY title'),
    tags: await column(
      `SELECT concat(substring(f.path FROM '/(.*)'), ': ', t.name) FROM les.tagged_item i
       JOIN les.tag t ON t.id = i.tag_id JOIN les.file f ON f.id = i.item_id`,
    ),
  };
}
