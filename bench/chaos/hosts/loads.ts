import { join } from 'node:path';
import type { Sql } from '#bus';
import type { Coverage, Media, Omission, SearchHit } from '#contract';
import { compare, damagedContents, readCatalog } from '../catalog.js';
import { COMPLETION_QUEUE } from '../installation.js';
import { FAULTS_DEAD_LETTERS } from '../round.js';
import type { Dice } from '../seeded/dice.js';
import { judge, type Truth } from '../seeded/judge.js';
import { COMMON_WORD, everyFile, makeTree, writeTree, type MadeFile } from '../seeded/tree.js';
import { readSightings, type Sighting } from '../seeded/witnesses.js';
import { NODES, type Site } from './site.js';

const isText = ({ kind }: MadeFile): boolean => kind === 'text';
const OWED = new Map(
  Object.entries({ every: () => true, linear: () => true, texts: isText, index: isText }),
);

export interface Load {
  name: string;
  truth: Truth;
  /** A node answered that it had started. Without that answer it may or may not exist. */
  accepted: boolean;
  /** What had been done in the snapshot that first showed it finished. */
  atFinish?: { state: Media['state']; sightings: Sighting[]; catalog: string[] };
}

type Row = Pick<Media, 'id' | 'name' | 'state'>;

const readMedia = async (sql: Sql): Promise<Row[]> =>
  (await sql.query<Row>('SELECT id, name, state FROM les.media')).rows;
const isFinished = ({ state }: Row): boolean => state.startsWith('complete');
const partOf = (catalog: string[], { name }: Load): string[] =>
  catalog.filter((line) => line.includes(name));

/** Small loads that overlap, so that a fault meets some at their start, some in a stage and some at their end. */
export class Loads {
  readonly all: Load[] = [];
  /** As of the last look. */
  stored: Row[] = [];

  constructor(
    private readonly site: Site,
    private readonly dice: Dice,
    private readonly home: string,
  ) {}

  get running(): Row[] {
    return this.stored.filter((row) => !isFinished(row));
  }

  async add(): Promise<void> {
    const name = `drive-${String(this.all.length + 1).padStart(4, '0')}`;
    const dice = this.dice.for(name);
    const tree = await makeTree(dice);
    const source = { folder: join(this.home, 'mounts', name), name };
    writeTree(source.folder, tree);
    const truth = { source, files: everyFile(tree, name), owed: OWED, mayLose: false };
    const load: Load = { name, truth, accepted: false };
    this.all.push(load);
    const asking = this.site.api(dice.pick(NODES), '/media', { path: source.folder });
    load.accepted = await asking.then(Boolean, () => false);
  }

  /** Keeps the evidence of each load that has just finished, so that work done after a false verdict counts as missed. */
  async look(): Promise<void> {
    const look = async (sql: Sql): Promise<void> => {
      const stored = await readMedia(sql);
      for (const { id, name, state } of stored.filter(isFinished)) {
        const load = this.all.find((each) => each.name === name)!;
        load.atFinish ??= {
          state,
          sightings: await readSightings(sql, id),
          catalog: partOf(await readCatalog(sql), load),
        };
      }
      this.stored = stored;
    };
    await this.site.databases.current.db.transaction(look, { snapshot: true });
  }

  /** All that is wrong, once the faults are over and every load has finished. */
  async judge(): Promise<string[]> {
    const { db } = this.site.databases.current;
    const catalog = await readCatalog(db);
    const wrong = (await damagedContents(db)).map((md5) => `Damaged in its depot: ${md5}`);
    for (const load of this.all) {
      const [row, ...twins] = this.stored.filter(({ name }) => name === load.name);
      if (twins.length > 0) wrong.push(`${load.name} was started ${twins.length + 1} times`);
      if (!row && (load.accepted || load.atFinish)) wrong.push(`${load.name} is gone`);
      if (!row) continue;
      const { lost, extra } = compare(load.atFinish!.catalog, partOf(catalog, load));
      wrong.push(
        ...lost.map((line) => `Lost after the verdict: ${line}`),
        ...extra.map((line) => `Added after the verdict: ${line}`),
        ...(await this.judgeOne(load, row.id)).map((line) => `${load.name}: ${line}`),
      );
    }
    return wrong;
  }

  private async judgeOne({ truth, atFinish }: Load, id: string): Promise<string[]> {
    const { site } = this;
    const { db } = site.databases.current;
    const count = async (rows: string): Promise<number> =>
      (await db.query(`SELECT FROM ${rows}`, [id])).rowCount;
    const [node, path] = [NODES[0], `/media/${id}`];
    const media = await site.api<Media>(node, path);
    const omissions = await site.list<Omission>(node, `${path}/omissions`);
    const coverage = await site.list<Coverage>(node, `${path}/coverage`);
    const hits = await site.list<SearchHit>(node, `${path}/search`, { q: COMMON_WORD });
    const found = hits.map((hit) => ({
      queue: 'index',
      path: hit.path,
      sha256: hit.sha256!,
      job: hit.id,
    }));
    const mayLose =
      (await count(`les.dead_letter WHERE media_id = $1 AND ${FAULTS_DEAD_LETTERS}`)) > 0;

    const now = { state: media.state, sightings: await readSightings(db, id) };
    const wrong = [atFinish!, now].flatMap(({ state, sightings }) => {
      const outcome = {
        media: { ...media, state },
        omissions,
        coverage,
        sightings: [...sightings, ...found],
      };
      return judge({ ...truth, mayLose }, outcome).wrong;
    });
    if (media.pass !== 1) wrong.push(`It took ${media.pass} passes`);
    if (Number(media.sent) !== Number(media.received) + media.deadLetters)
      wrong.push(`${media.sent} messages were sent, and ${media.received} received`);
    const announced = await count(`${COMPLETION_QUEUE} WHERE "MediaID" = $1`);
    if (announced !== 1) wrong.push(`Its end was announced ${announced} times`);
    return [...new Set(wrong)];
  }
}
