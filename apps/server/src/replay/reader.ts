import { z } from 'zod';
import {
  CodecError,
  createCodec,
  readMessagesAndNotes,
  type MessageRecord,
  type Note,
  type StatusMessage,
} from '#codec';
import { guid } from '#contract';
import type { Input, Media, State } from '#monitor';
import {
  RECORDING_VERSION,
  thaw,
  type Decision,
} from '../features/watch/store/recording-format.js';
import type { Action, MediaLabel } from '../features/watch/store/recording.js';

const at = z.iso.datetime();
const objects = z.array(z.looseObject({}));
const orSame = <T extends z.ZodType>(schema: T) => z.union([schema, z.literal('same')]).optional();

const NOTES = {
  recording: z.object({
    version: z.number(),
    at,
    statusQueue: z.string(),
    maintenanceQueue: z.string(),
    fileTypes: z.record(z.string(), z.number()),
    guidOrder: z.enum(['windows', 'rfc']),
  }),
  state: z.object({ inferred: z.boolean(), state: z.looseObject({ settings: z.looseObject({}) }) }),
  step: z.looseObject({
    at,
    caughtUp: z.boolean(),
    notices: objects.default([]),
    orders: z.array(z.tuple([z.number(), z.number(), z.number()])).default([]),
    recalled: objects.default([]),
    decided: objects.default([]),
    site: orSame(z.looseObject({})),
    survey: orSame(objects),
    holds: orSame(objects),
  }),
  media: z.object({ id: guid, name: z.string(), path: z.string().nullable() }),
  action: z.looseObject({ at, actor: z.string(), action: z.string(), outcome: z.string() }),
};

export type Header = z.infer<typeof NOTES.recording>;

export interface PlayableStep {
  input: Input;
  /** Replaces the monitor's state before the step. */
  start?: { state: State; inferred: boolean };
  recalled: Media[];
  decided: Decision[];
}

export type Part =
  | { header: Header }
  | { step: PlayableStep }
  | { label: MediaLabel }
  | { action: Action }
  /** A message that the monitor did not decide from. */
  | { other: MessageRecord }
  /** The recording does not hold what happened here. */
  | { gap: true };

const NO_RECORDING =
  'this is no recording: "les record" makes one. To put its messages on a bus, use "les send"';

function checked<Name extends keyof typeof NOTES>(name: Name, note: Note, where: string) {
  const { data, error } = NOTES[name].safeParse(note);
  if (!error) return data as z.infer<(typeof NOTES)[Name]>;
  const { path, message } = error.issues[0]!;
  throw new CodecError(`${where}: this ${name} note is damaged (${path.join('.')}: ${message})`);
}

/** Puts a recording's lines back together into steps. */
class Assembler {
  private header: Header | undefined;
  private heard: StatusMessage[] = [];
  private start: PlayableStep['start'];
  private hasState = false;
  private readonly last: Record<string, unknown> = {};

  message(record: MessageRecord): Part | undefined {
    if (!this.header) throw new CodecError(NO_RECORDING);
    const { message, queue } = record;
    if (message.kind !== 'status' || queue !== this.header.statusQueue) return { other: record };
    if (this.hasState) this.heard.push(message);
    return undefined;
  }

  note(note: Note, where: string): Part | undefined {
    if (note.note === 'recording' && Number(note.version) > RECORDING_VERSION)
      throw new CodecError(`a newer Les (${String(note.les)}) made this recording. Upgrade Les`);
    if (note.note === 'recording' || note.note === 'gap') {
      [this.hasState, this.heard] = [false, []];
      if (this.header || note.note === 'gap') return { gap: true };
      return { header: (this.header = checked('recording', note, where)) };
    }
    if (!this.header) return undefined;
    if (note.note === 'media') return { label: checked('media', note, where) };
    if (note.note === 'action') return { action: checked('action', note, where) as Action };
    if (note.note === 'step') return { step: this.step(note, where) };
    if (note.note === 'state') {
      const { state, inferred } = checked('state', note, where);
      this.start = { state: thaw(state) as State, inferred };
      [this.hasState, this.heard] = [true, []];
    }
    return undefined;
  }

  end(): void {
    if (!this.header) throw new CodecError(NO_RECORDING);
  }

  private step(note: Note, where: string): PlayableStep {
    const { at, orders, recalled, decided, ...facts } = checked('step', note, where);
    if (!this.hasState) throw new CodecError(`${where}: this step has no state before it`);
    if (orders.length !== this.heard.length) {
      throw new CodecError(
        `${where}: this step read ${orders.length} status messages, and ${this.heard.length} stand before it`,
      );
    }
    for (const name of ['site', 'survey', 'holds'] as const) {
      if (facts[name] === 'same')
        Object.assign(facts, { [name]: structuredClone(this.last[name]) });
      else if (facts[name]) this.last[name] = structuredClone(facts[name]);
    }
    const messages = this.heard.map((message, i) => ({ message, order: orders[i]! }));
    const input = { ...facts, now: Date.parse(at), messages } as unknown as Input;
    const { start } = this;
    [this.start, this.heard] = [undefined, []];
    return { input, start, recalled: thaw(recalled) as Media[], decided: decided as Decision[] };
  }
}

/** Reads a recording, a part at a time. Whatever is wrong with it is a CodecError. */
export async function* readRecording(bytes: AsyncIterable<Uint8Array>): AsyncGenerator<Part> {
  const assembler = new Assembler();
  for await (const line of readMessagesAndNotes(createCodec(), bytes)) {
    const part = 'note' in line ? assembler.note(line.note, line.place) : assembler.message(line);
    if (part) yield part;
  }
  assembler.end();
}
