import type { Bus } from '#bus';
import { compareOrder, type Media, type State } from '#monitor';
import { isoOf } from '../../store/index.js';
import { decodeFeedRow } from './seen.js';
import type { FeedEntry } from './store/feed.js';
import { thaw, type RecordedStep } from './store/recording-format.js';
import { readLabels } from './store/recording.js';

const line = (value: object): string => `${JSON.stringify(value)}\n`;

export const note = (name: string, fields: object): string =>
  line({ kind: 'note', note: name, ...fields });

const unlessEmpty = <T>(list: T[] | undefined): T[] | undefined =>
  list?.length ? list : undefined;

/** Writes the feed's entries as the lines of a message file. */
export class RecordingLines {
  /** Of the step that would follow on from what has been written. Null if none would. */
  private nextSerial: number | null = null;
  private readonly last = { site: '', survey: '', holds: '' };

  constructor(private readonly bus: Bus) {}

  /** It has no state from which the steps that now come could be played. */
  get needsState(): boolean {
    return this.nextSerial === null;
  }

  gap(missed: number): string {
    const begun = !this.needsState;
    this.nextSerial = null;
    return begun || missed > 0 ? note('gap', { missed }) : '';
  }

  async of({ rows, heard, step }: FeedEntry): Promise<string> {
    const { codec, statusQueue } = this.bus;
    let text = '';
    for (const fed of rows)
      text += line({ ...decodeFeedRow(codec, fed).message, at: isoOf(fed.at), queue: fed.queue });
    if (!heard) return text;

    const follows = step?.serial === this.nextSerial;
    if (!follows && step?.serial !== 0) text += this.gap(0);
    const messages = heard.messages.toSorted((a, b) => compareOrder(a.order, b.order));
    const at = isoOf(heard.at);
    const said = messages
      .map(({ message }) => line({ ...message, at, queue: statusQueue }))
      .join('');
    if (!step || (!follows && !step.state)) return text + said;

    // Another recorder may have asked for the state, and it alone has the media that were recalled.
    const { state, inferred } = step;
    text += await this.labels(step);
    if (state) text += note('state', { at, inferred, state });
    this.nextSerial = step.serial + 1;
    const { now: _now, resumed, notices, workers, ...input } = step.input;
    const fields = {
      at,
      ...input,
      ...this.repeats(step),
      resumed: resumed || undefined,
      notices: unlessEmpty(notices),
      workers: unlessEmpty(workers),
      orders: unlessEmpty(messages.map(({ order }) => order)),
      recalled: unlessEmpty(step.recalled),
      decided: unlessEmpty(step.decided),
    };
    return text + said + note('step', fields);
  }

  /** The facts about queues seldom change from one look to the next. */
  private repeats({ input, state }: RecordedStep): Record<string, 'same'> {
    const same: Record<string, 'same'> = {};
    for (const name of ['site', 'survey', 'holds'] as const) {
      if (state) this.last[name] = '';
      if (!input[name]) continue;
      const text = JSON.stringify(input[name]);
      if (text === this.last[name] && text !== '[]') same[name] = 'same';
      this.last[name] = text;
    }
    return same;
  }

  private async labels({ state, recalled = [], input }: RecordedStep): Promise<string> {
    const ids = [
      ...(state ? (thaw(state) as State).media.keys() : []),
      ...recalled.map((media) => (media as Media).id),
      ...input.notices.flatMap((notice) => (notice.type === 'load' ? notice.mediaId : [])),
    ];
    // The step has left the feed's reader, and is worth more than the names.
    const labels = await readLabels(this.bus.db, ids).catch(() => []);
    return labels.map((label) => note('media', label)).join('');
  }
}
