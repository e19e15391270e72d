import type { EventMessage, Message, TagMessage, WebsiteVisitMessage } from '#codec';
import type { ChildFile } from '../child-file.js';
import type { Finding } from '../definition.js';

/** All that a handler did with one file, each list in the order of its calls. */
export interface TestResult {
  /** Includes the messages of tags, events and visits. `queue` is set if the handler named one. */
  sent: { message: Message; queue?: string }[];
  added: (Pick<ChildFile, 'modifiedAt' | 'problem' | 'note'> &
    Required<Pick<ChildFile, 'origin' | 'kind'>> & {
      fileId: string;
      name: string;
      /** Absent for a file that was added with none. */
      contents?: Buffer;
    })[];
  tags: (TagMessage & { name: string })[];
  events: EventMessage[];
  visits: WebsiteVisitMessage[];
  problems: Finding[];
  notes: Finding[];
  /** The state of each checkpoint. */
  checkpoints: unknown[];
}
