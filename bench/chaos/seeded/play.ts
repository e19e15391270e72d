import { join } from 'node:path';
import type { Coverage, Media, Omission, SearchHit } from '#contract';
import { Dice } from './dice.js';
import { EVENTS, type EventName, type Script } from './events.js';
import { judge, type Truth } from './judge.js';
import { Stack, until } from './stack.js';
import { COMMON_WORD, everyFile, makeTree, writeTree, type MadeFile } from './tree.js';
import { readSightings } from './witnesses.js';

const SOURCE_NAME = 'drive';
const STREAMING = ['load', 'identify', 'expand', 'every', 'texts'];
/** The order in which a load reaches the queues at which it can be held. */
const STOPS = [...STREAMING, 'index', 'linear'];
const NAMES = Object.keys(EVENTS) as EventName[];

export interface Played {
  /** What was done, with each choice. */
  story: string[];
  files: number;
  /** The verdict, and the one after the dead letters were dealt with. */
  states: string[];
  missed: number;
  wrong: string[];
}

/** Seeds take the events in turn, and add up to two more by chance. */
function eventsOf(seed: number, dice: Dice): EventName[] {
  const more = Array.from({ length: dice.between(0, 2) }, () => dice.pick(NAMES));
  return [NAMES[seed % NAMES.length]!, ...more];
}

/** One load, from the events that are arranged for it to its last verdict. */
class Game {
  private readonly stops: { queue: string; step: Parameters<Script['at']>[1] }[] = [];
  private readonly remedies: Parameters<Script['whenStalled']>[0][] = [];
  private path = '';

  constructor(
    private readonly stack: Stack,
    private readonly dice: Dice,
    private readonly tree: MadeFile[],
    private readonly truth: Truth,
    private readonly played: Played,
  ) {}

  async play(events: EventName[]): Promise<void> {
    await this.arrange(events);
    await this.load();
    const first = await this.seeToTheEnd(() => true);
    await this.judge(first);
    if (first.deadLetters === 0) return;

    const action = this.dice.pick(['retry', 'discard']);
    this.played.story.push(`dead letters (${action})`);
    await this.stack.api(`/dead-letters/${action}`, { mediaId: first.id });
    const isNews = ({ pass, lost }: Media): boolean => pass > first.pass || lost > first.lost;
    await this.judge(await this.seeToTheEnd(isNews));
  }

  private async arrange(events: EventName[]): Promise<void> {
    const { stack, tree, truth } = this;
    for (const name of NAMES.filter((each) => events.includes(each))) {
      const details: string[] = [];
      await EVENTS[name]({
        stack,
        tree,
        truth,
        dice: this.dice.for(name),
        at: (queue, step) => void this.stops.push({ queue, step }),
        whenStalled: (step) => void this.remedies.push(step),
        say: (detail) => void details.push(detail),
      });
      this.played.story.push(details.length > 0 ? `${name} (${details.join(', ')})` : name);
    }
  }

  private async load(): Promise<void> {
    const { stack } = this;
    const held = STOPS.filter((queue) => this.stops.some((stop) => stop.queue === queue));
    for (const queue of held) await stack.api(`/queues/${queue}/pause`, {});
    const { id } = await stack.api<Media>('/media', { path: this.truth.source.folder });
    this.path = `/media/${id}`;
    for (const queue of held) {
      await until(`the load to reach ${queue}`, () => this.hasReached(queue));
      for (const stop of this.stops) if (stop.queue === queue) await stop.step();
      await stack.api(`/queues/${queue}/resume`, {});
    }
  }

  /** True as well if the load will not get there by itself. */
  private async hasReached(queue: string): Promise<boolean> {
    const { stack } = this;
    const rowsOf = (each: string): string => `SELECT FROM ${stack.bus.table(each)}`;
    if (queue === 'load' || (await stack.api<Media>(this.path)).state !== 'loading') return true;
    if (!STREAMING.includes(queue)) return stack.has(rowsOf(queue));
    const before = STREAMING.slice(0, Math.min(STREAMING.indexOf(queue), 3));
    return !(await stack.has(before.map(rowsOf).join(' UNION ALL ')));
  }

  /** Acts as an operator would: mends what can be mended, and gives up on a load that stays stalled. */
  private async seeToTheEnd(isNews: (media: Media) => boolean): Promise<Media> {
    const { stack } = this;
    let [last, asked]: [Media | undefined, number] = [undefined, 0];
    const look = async (): Promise<Media | undefined> => {
      const media = (last = await stack.api<Media>(this.path));
      if (media.state.startsWith('complete')) return isNews(media) ? media : undefined;
      asked = media.state === 'stalled' ? asked + 1 : 0;
      if (asked === 0) return undefined;
      if (this.remedies.length > 0) {
        for (const remedy of this.remedies.splice(0)) await remedy();
        // A blocked load looks again only after some seconds.
        asked = -20;
      } else if (asked % 5 === 2 && this.truth.mayLose) {
        if (this.played.story.at(-1) !== 'finished anyway')
          this.played.story.push('finished anyway');
        await stack.api(`${this.path}/finish`, {}, { allowed: 409 });
      }
      return undefined;
    };
    return until('the load to end', look).catch((error: Error) => {
      throw new Error(`${error.message}. It is ${last?.state}: ${last?.diagnosis?.text}`);
    });
  }

  private async judge(media: Media): Promise<void> {
    const { stack, path, played } = this;
    // These come first, so that work done after a false verdict counts as missed.
    const sightings = await readSightings(stack.bus.db, media.id);
    const hits = await stack.list<SearchHit>(`${path}/search`, { q: COMMON_WORD });
    for (const hit of hits)
      sightings.push({ queue: 'index', path: hit.path, sha256: hit.sha256!, job: hit.id });
    const omissions = await stack.list<Omission>(`${path}/omissions`);
    const coverage = await stack.list<Coverage>(`${path}/coverage`);
    const { wrong, missed } = judge(this.truth, { media, omissions, coverage, sightings });
    played.states.push(media.state);
    played.missed += missed;
    played.wrong.push(...wrong);
  }
}

/** Plays a seed on an empty database, in an empty folder. The seed fixes the tree and the events, but not the timing. */
export async function playSeed(
  seed: number,
  { databaseUrl, folder, events }: { databaseUrl: string; folder: string; events?: EventName[] },
): Promise<Played> {
  const dice = new Dice(String(seed));
  const tree = await makeTree(dice.for('tree'));
  const source = { folder: join(folder, 'mounts', SOURCE_NAME), name: SOURCE_NAME };
  writeTree(source.folder, tree);
  const isText = ({ kind }: MadeFile): boolean => kind === 'text';
  const owed = new Map(
    Object.entries({ every: () => true, linear: () => true, texts: isText, index: isText }),
  );
  const truth: Truth = { source, files: everyFile(tree, SOURCE_NAME), owed, mayLose: false };
  const played: Played = { story: [], files: truth.files.length, states: [], missed: 0, wrong: [] };

  const stack = new Stack(databaseUrl, join(folder, 'data'));
  try {
    await stack.start();
    await new Game(stack, dice, tree, truth, played).play(
      events ?? eventsOf(seed, dice.for('events')),
    );
  } catch (error) {
    played.wrong.push(String(error));
  } finally {
    await stack.stop();
  }
  return played;
}
