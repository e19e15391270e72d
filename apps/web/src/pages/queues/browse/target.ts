import { plural } from '#base';
import type { MessageChoice, QueuedMessage } from '#contract';
import { cut, sentenceCase } from '../../../format/text.js';
import { shortGuid } from '../../../ui/Guid.js';

/** The messages that an action is about, fixed when its dialog opens. */
export interface Target {
  queue: string;
  state: QueuedMessage['state'];
  choice: MessageChoice;
  /** Such as `3 messages`. */
  title: string;
  /** Lines that say which. */
  which: string[];
}

const NAMED = 5;

export function subjectOf({ subject, kind, id, message }: QueuedMessage): string {
  return (
    subject ?? `${sentenceCase(kind)} ${shortGuid((message?.fileId as string | undefined) ?? id)}`
  );
}

export function theseMessages(queue: string, messages: QueuedMessage[]): Target {
  const named = messages.slice(0, NAMED).map((message) => cut(subjectOf(message), 200));
  return {
    queue,
    state: messages[0]!.state,
    choice: { ids: messages.map(({ id }) => id) },
    title: plural(messages.length, 'message'),
    which: messages.length > NAMED ? [...named, `and ${messages.length - NAMED} more`] : named,
  };
}

export function allMatching(queue: string, state: Target['state'], selector?: string): Target {
  return {
    queue,
    state,
    choice: selector ? { selector } : { all: true },
    title: `all ${selector ? 'matching' : state} messages`,
    which: selector ? [selector] : [],
  };
}
