import type { MessageRow } from '#codec';
import type { Queue, QueuedMessage } from '#contract';
import { MediaLink } from '../../../domain/media/MediaLink.js';
import { MessageView } from '../../../domain/messages/MessageView.js';
import { useQueuedMessage } from '../../../queries/queues.js';
import { Dialog } from '../../../ui/Dialog.js';
import { Loaded } from '../../../ui/States.js';
import { Facts } from '../../../ui/Stats.js';
import { Actions } from './Actions.js';
import { theseMessages } from './target.js';

export function holderOf({ heldBy }: QueuedMessage): string {
  return heldBy ? `${heldBy.name}, process ${heldBy.pid}` : 'No known owner';
}

export function Inspect({ queue, message }: { queue: Queue; message: QueuedMessage }) {
  const detail = useQueuedMessage(queue.name, message.id);
  const statusQueue = queue.role === 'status';
  return (
    <Dialog
      wide
      title={`Message in ${queue.name}`}
      footer={!statusQueue && <Actions target={theseMessages(queue.name, [message])} />}
    >
      <Facts
        facts={{
          File: message.subject,
          Media: message.mediaId && <MediaLink id={message.mediaId} name={message.mediaName} />,
          'Held by': message.state === 'held' && holderOf(message),
          Failures: message.failures > 0 && message.failures,
        }}
      />
      <Loaded from={detail}>
        {({ row }) => <MessageView row={row as unknown as MessageRow} statusQueue={statusQueue} />}
      </Loaded>
    </Dialog>
  );
}
