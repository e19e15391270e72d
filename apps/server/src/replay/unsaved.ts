import type { Input, Media, Outcome, State } from '#monitor';
import type { FeedRow } from '../features/watch/store/feed.js';
import type { Action, MediaLabel } from '../features/watch/store/recording.js';
import type { QueueMeasure } from '../leader/measure.js';

/** Steps that have been played and not yet saved. A fast replay saves many as one. */
export class Unsaved {
  readonly outcome: Outcome = {
    media: new Set(),
    tallies: new Set(),
    processes: new Set(),
    forgotten: [],
    effects: [],
  };
  readonly labels: MediaLabel[] = [];
  readonly actions: Action[] = [];
  readonly rows: FeedRow[] = [];
  input: Input | undefined;
  measures: QueueMeasure[] | undefined;

  addStep(input: Input, { media, tallies, processes, forgotten, effects }: Outcome): void {
    const { outcome } = this;
    for (const each of media) outcome.media.add(each);
    for (const each of tallies) outcome.tallies.add(each);
    for (const each of processes) outcome.processes.add(each);
    outcome.forgotten = outcome.forgotten.concat(forgotten);
    outcome.effects = outcome.effects.concat(effects);
    this.input = { ...input, messages: (this.input?.messages ?? []).concat(input.messages) };
    // The leader hands its measures to the monitor whole, though that reads only some of each.
    if (input.survey) this.measures = input.survey as QueueMeasure[];
  }

  addMedia(media: Media): void {
    this.outcome.media.add(media);
    for (const tally of media.tallies.values()) this.outcome.tallies.add(tally);
  }

  addState(state: State, replaced: State | undefined): void {
    for (const media of state.media.values()) this.addMedia(media);
    for (const process of state.processes.values()) this.outcome.processes.add(process);
    for (const [key, process] of replaced?.processes ?? [])
      if (!state.processes.has(key)) this.outcome.forgotten.push(process);
  }

  /** Effects are saved at once, so that each gets its own time. */
  get isUrgent(): boolean {
    const { effects, forgotten } = this.outcome;
    const messages = (this.input?.messages.length ?? 0) + this.rows.length;
    return effects.length + forgotten.length > 0 || messages >= 5000;
  }
}
