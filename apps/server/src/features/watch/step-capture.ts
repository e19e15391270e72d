import type { Media, State } from '#monitor';
import type { ComingStep, Context } from '../../context/index.js';
import type { Audience } from './store/feed.js';
import { freeze, type RecordedStep } from './store/recording-format.js';

/** Copies what each step starts from, before the step changes it. It must be told of every step. */
export class StepCapture {
  private state: State | null = null;
  private serial = 0;
  /** The media that a replay has at this point. Null unless the last step was recorded. */
  private known: WeakSet<Media> | null = null;

  constructor(private readonly context: Context) {}

  of({ input, state }: ComingStep, audience: Audience): RecordedStep | undefined {
    const sameTerm = state === this.state;
    const known = sameTerm && !audience.needsState ? this.known : null;
    this.serial = sameTerm ? this.serial + 1 : 0;
    this.state = state;
    this.known = null;
    if (!audience.recording) return undefined;

    const { messages: _messages, ...rest } = input;
    const recalled = [...state.media.values()].filter((media) => !known?.has(media));
    return {
      serial: this.serial,
      input: structuredClone(rest),
      ...(known ? { recalled: recalled.map(freeze) } : { state: freeze(state) }),
      inferred: this.context.options.observe ?? false,
      decided: [],
    };
  }

  /** Call it after a step that was recorded. */
  know(state: State): void {
    this.known = new WeakSet(state.media.values());
  }
}
