import { decideEffect, type Standing } from '#contract';
import type { Served } from '../store/access/subjects.js';

type Fields = Record<string, unknown>;

const HIDDEN = '(hidden)';
const IS_STAND_IN = /^\(hidden( \d+)?\)$/;

/** Fields of a request, as the audit log keeps it, that may name a queue or an ETL. */
const REQUEST_FIELDS = ['to', 'source', 'target', 'pattern', 'name', 'subject'];
const ETL_FIELDS = new Set(['etl', 'etls', 'notObeying']);
/** Fields that hold the evidence's words or a user's, which stay as they are. */
// prettier-ignore
const VERBATIM = new Set(['path', 'name', 'mediaName', 'investigationName', 'excerpt', 'remark', 'tags',
  'tagReasons', 'events', 'exif', 'message', 'row', 'subject', 'next']);

/** What stands in the place of all that an item of a hidden queue would tell. Its figures stay. */
const BLANKS: Fields = {
  reason: 'It concerns a queue that you may not see.',
  text: 'It waits for work in a queue that you may not see.',
  title: 'An alert about a queue that you may not see.',
  detail: '',
  path: null,
  fileId: null,
  action: null,
};

/** Les's sentences quote a queue, or two for a move. Such a queue may have been deleted since. */
const QUOTED_QUEUES = /\b(queues? )“(.+?)”(?: to “(.+?)”)?/gsu;

/** One built-in ETL is named by a word that Les's own sentences need. */
const NOT_THE_NOUN = String.raw`(?<!\b(?:[Tt]he|[Tt]his|[Aa]|any) )`;

const literal = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');

/**
 * Hides from one caller the queues that a rule forbids them to read, and the ETLs that serve only
 * those. It takes away names and words, never a count or an outcome, so no load looks the better for it.
 */
export class QueueMask {
  private readonly rules: Standing;
  private readonly verdicts = new Map<string, boolean>();
  private readonly standIns = new Map<string, string>();
  private readonly etls = new Set<string>();
  private readonly mentions: RegExp | undefined;

  constructor(standing: Standing, served: Served[]) {
    this.rules = { ...standing, rules: standing.rules.filter(({ queue }) => queue !== null) };
    const hidden = served.filter(({ queue }) => this.hidesQueue(queue));
    for (const { etl } of hidden) if (etl !== null) this.etls.add(etl);
    for (const { queue, etl } of served)
      if (etl !== null && !this.hidesQueue(queue)) this.etls.delete(etl);
    // A queue with no ETL stands in a sentence as if it were one. Any other is quoted, or follows
    // the word "queue".
    const named = new Set(hidden.flatMap(({ queue, etl }) => (etl === null ? [] : queue)));
    const patterns = [
      ...[...this.etls].map((etl) => (etl === 'load' ? NOT_THE_NOUN : '') + literal(etl)),
      ...hidden.map(
        ({ queue }) => (named.has(queue) ? `(?<=[“"']|[Qq]ueue )` : '') + literal(queue),
      ),
    ].sort((a, b) => b.length - a.length);
    if (patterns.length > 0)
      this.mentions = new RegExp(
        String.raw`(?<![\p{L}\p{N}_/\\.-])(?:${patterns.join('|')})(?![\p{L}\p{N}_/\\-]|\.\w)`,
        'gu',
      );
  }

  hidesQueue(queue: string): boolean {
    if (!this.verdicts.has(queue))
      this.verdicts.set(queue, !decideEffect(this.rules, 'queue.read', [queue]).allowed);
    return this.verdicts.get(queue)!;
  }

  /** Whether an item, or a request's filter, is about a hidden queue or its ETL. */
  hides(item: object): boolean {
    const { queue, etl, name, pid, kind, subject, source, target, copyQueue } = item as Fields;
    const joined = copyQueue === undefined ? [] : [source, target, copyQueue];
    const queues = [queue, ...joined].filter((each) => typeof each === 'string');
    if (queues.length > 0)
      return queues.some((each) => IS_STAND_IN.test(each) || this.hidesQueue(each));
    const named = kind === 'etl-timed-out' ? subject : (etl ?? (pid === undefined ? null : name));
    return typeof named === 'string' && (this.etls.has(named) || IS_STAND_IN.test(named));
  }

  sentence(text: string): string {
    const shown = (queue: string): string => `“${this.hidesQueue(queue) ? HIDDEN : queue}”`;
    const quoted = text.replace(
      QUOTED_QUEUES,
      (_all, lead: string, from: string, to?: string) =>
        lead + shown(from) + (to ? ` to ${shown(to)}` : ''),
    );
    return this.mentions ? quoted.replace(this.mentions, HIDDEN) : quoted;
  }

  /** A copy of any answer. It goes by the names of fields, so a new route needs to do nothing. */
  apply<T>(value: T): T {
    return this.within(value, '') as T;
  }

  async *each<T>(items: AsyncIterable<T>): AsyncGenerator<T> {
    for await (const item of items) yield this.apply(item);
  }

  /** Rows that differ only in a hidden name must still differ. */
  private standIn(name: string): string {
    const { size } = this.standIns;
    if (!this.standIns.has(name)) this.standIns.set(name, size ? `(hidden ${size + 1})` : HIDDEN);
    return this.standIns.get(name)!;
  }

  private within(value: unknown, field: string): unknown {
    if (VERBATIM.has(field)) return value;
    if (typeof value === 'string') return this.text(value, field);
    if (Array.isArray(value)) return value.map((item) => this.within(item, field));
    if (typeof value !== 'object' || value === null || value instanceof Date) return value;
    const item = value as Fields;
    // What a file says of itself is evidence.
    if ('eventType' in item) return item;
    const copy = Object.fromEntries(
      Object.entries(item).map(([key, inner]) => [key, this.within(inner, key)]),
    );
    // The subject of an alert or a silence is a name. Elsewhere it is a file's path.
    const naming =
      field === 'target'
        ? REQUEST_FIELDS
        : 'until' in item || 'raisedAt' in item
          ? ['subject']
          : [];
    for (const key of naming) if (typeof item[key] === 'string') copy[key] = this.name(item[key]);
    if (field !== 'target' && this.hides(item)) this.blank(item, copy);
    return copy;
  }

  private blank(item: Fields, copy: Fields): void {
    for (const [key, blank] of Object.entries(BLANKS)) if (key in item) copy[key] = blank;
    for (const key of ['queue', 'etl', 'name', 'subject']) {
      const name = item[key];
      if (typeof name === 'string')
        copy[key] = this.standIn(typeof item.queue === 'string' ? item.queue : name);
    }
  }

  /** The subject of a stalled load's alert is its cause, a colon and the queue. */
  private name(value: string): string {
    const hidden =
      this.etls.has(value) ||
      [value, value.replace(/^[a-z-]+:/, '')].some((queue) => this.hidesQueue(queue));
    return hidden ? this.standIn(value) : value;
  }

  private text(value: string, field: string): string {
    if (field === 'queue' || field === 'pattern')
      return this.hidesQueue(value) ? this.standIn(value) : value;
    if (ETL_FIELDS.has(field)) return this.name(value);
    // A single word is a code or an id, even if a queue has the same name.
    return /[\s“"]/.test(value) ? this.sentence(value) : value;
  }
}
