import { randomUUID } from 'node:crypto';
import { pause } from '#base';
import { describeError } from '#bus';
import { CodecError, DEFAULT_PRIORITY, toSigned32, type MessageRecord } from '#codec';
import { evict, step, type Effect, type State } from '#monitor';
import type { Context, Feature, Step } from '../context/index.js';
import { appendToFeed, isWatched } from '../features/watch/store/feed.js';
import { decisionsOf } from '../features/watch/store/recording-format.js';
import { sortEffects } from '../leader/effects.js';
import { holdLease, renewLease, type Lease } from '../leader/lease.js';
import { StepWriter } from '../leader/step-writer.js';
import type { Part, PlayableStep } from './reader.js';
import { saveActions, saveLabels, setClock } from './store.js';
import { Unsaved } from './unsaved.js';

/** Something that happened in the recording, for whoever runs the replay. */
export interface ReplayEvent {
  at: string;
  /** A kind of the timeline, `action`, `not-listening`, `gap`, or `differs`. */
  kind: string;
  mediaId: string | null;
  mediaName: string | null;
  text: string;
}

export interface Playing {
  parts: AsyncIterable<Part>;
  /** Recorded seconds to a real one. It may be Infinity. */
  speed: number;
  onEvent(event: ReplayEvent): void;
}

const SAVE_EVERY_MS = 100;
/** Of recorded time, so that a fast replay's charts keep their shape. */
const SAMPLE_EVERY_MS = 10_000;
/** A longer silence is a time when nobody listened or recorded, and is not sat through. */
const LONGEST_WAIT_MS = 3000;

/** Gives each recorded input to the monitor again, and saves what it decides as a leader would. */
export class Player {
  private state: State | undefined;
  private inferred = false;
  private unsaved = new Unsaved();
  private saved = { realAt: 0, recordedAt: 0 };
  private dueAt = 0;
  private readonly names = new Map<string, string>();
  private readonly writer: StepWriter;

  constructor(
    private readonly context: Context,
    private readonly features: Feature[],
    private readonly lease: Lease,
    private readonly playing: Playing,
    private readonly onStep: (step: Step) => void,
  ) {
    this.writer = new StepWriter(context, features);
  }

  async play(signal: AbortSignal): Promise<void> {
    try {
      for await (const part of this.playing.parts) {
        if (signal.aborted) return;
        if ('step' in part) await this.playStep(part.step, signal);
        else if ('other' in part) this.addOther(part.other);
        else if ('gap' in part) this.report('gap', 'The recording has a gap here.');
        else if ('label' in part) {
          this.names.set(part.label.id, part.label.name);
          this.unsaved.labels.push(part.label);
        } else if ('action' in part) {
          const { at, actor, action, outcome } = part.action;
          this.unsaved.actions.push(part.action);
          this.report('action', `${actor}: ${action} (${outcome}).`, null, Date.parse(at));
        }
        if (this.unsaved.isUrgent) await this.save();
      }
    } finally {
      await this.save();
    }
  }

  private async playStep({ input, start, recalled, decided }: PlayableStep, signal: AbortSignal) {
    const since = this.state ? Math.max(input.now - this.state.now, 0) : 0;
    this.dueAt = Math.max(this.dueAt, performance.now() - 1000);
    this.dueAt += Math.min(since, LONGEST_WAIT_MS) / this.playing.speed;
    if (!this.state) this.dueAt = performance.now();
    const due =
      Math.max(this.dueAt, performance.now()) - this.saved.realAt >= SAVE_EVERY_MS ||
      (this.unsaved.outcome.media.size > 0 && input.now - this.saved.recordedAt >= SAMPLE_EVERY_MS);
    if (due || start || recalled.length > 0) await this.save();
    if (this.dueAt - performance.now() >= 1) await pause(this.dueAt - performance.now(), signal);

    const replaced = this.state;
    const state = start?.state ?? replaced!;
    let effects: Effect[];
    try {
      if (start) this.unsaved.addState(state, replaced);
      for (const media of recalled)
        this.unsaved.addMedia(state.media.set(media.id, media).get(media.id)!);
      const outcome = step(state, input);
      evict(state);
      this.unsaved.addStep(input, outcome);
      effects = outcome.effects;
    } catch (error) {
      this.unsaved = new Unsaved();
      const at = new Date(input.now).toISOString();
      throw new CodecError(`the step at ${at} cannot be played: ${describeError(error)}`);
    }
    this.state = state;
    this.inferred = start?.inferred ?? this.inferred;

    if (input.resumed && since > LONGEST_WAIT_MS)
      this.report('not-listening', `Les had not listened for ${Math.round(since / 1000)} s.`);
    this.reportEffects(effects);
    const [then, now] = [JSON.stringify(decided), JSON.stringify(decisionsOf(effects))];
    if (now !== then)
      this.report('differs', `The recorded Les decided ${then}, and this one ${now}.`);
  }

  private reportEffects(effects: Effect[]): void {
    for (const effect of sortEffects(effects).reported) {
      if (effect.type === 'timed-out') {
        const text = `${effect.name || 'An ETL'} (process ${effect.pid}) timed out.`;
        this.report('timed-out', text, effect.mediaId);
      } else {
        this.report(effect.kind, effect.text, effect.mediaId);
      }
    }
  }

  private report(
    kind: string,
    text: string,
    mediaId: string | null = null,
    ms = this.state?.now,
  ): void {
    if (ms === undefined) return;
    const mediaName = this.names.get(mediaId ?? '') ?? null;
    this.playing.onEvent({ at: new Date(ms).toISOString(), kind, mediaId, mediaName, text });
  }

  private addOther({ message, at, queue = '' }: MessageRecord): void {
    const { priority = DEFAULT_PRIORITY } = message;
    // A row that another sender wrote may have a priority that ours would refuse.
    const columns = this.context.bus.codec.encodeRow({ ...message, priority: 0 });
    const row = { QueueItemID: randomUUID(), QueueItemAvailable: true, ...columns };
    if (message.kind !== 'unknown') row.Priority = toSigned32(priority);
    this.unsaved.rows.push({ queue, at: at ? Date.parse(at) : (this.state?.now ?? 0), row });
  }

  private async save(): Promise<void> {
    const { state, unsaved, features, inferred } = this;
    const { input, outcome, rows } = unsaved;
    this.unsaved = new Unsaved();
    const taken = await this.context.bus.db.transaction(async (sql) => {
      const { version } = await holdLease(sql, this.lease.term);
      await saveLabels(sql, unsaved.labels);
      await saveActions(sql, unsaved.actions);
      if (rows.length > 0 && (await isWatched(sql))) await appendToFeed(sql, { rows });
      if (!state || !input) return;
      await setClock(sql, state.now);
      for (const feature of features)
        await feature.beforeStep?.(sql, { input, state, rejected: [] });
      const stamp = { version, inferred };
      const written = await this.writer.write(
        sql,
        { input, outcome, state },
        stamp,
        unsaved.measures,
      );
      await renewLease(sql, state, { changed: true, forgotten: outcome.forgotten.length });
      return written;
    });
    if (taken) this.onStep(taken);
    this.saved = { realAt: performance.now(), recordedAt: state?.now ?? 0 };
  }
}
