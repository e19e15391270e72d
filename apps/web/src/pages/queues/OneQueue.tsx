import { Layers } from 'lucide-react';
import { formatBytes } from '#base';
import type { Queue } from '#contract';
import { formatCount, formatRate } from '../../format/numbers.js';
import { useQueues } from '../../queries/queues.js';
import { ButtonLink } from '../../ui/Button.js';
import { Callout } from '../../ui/Callout.js';
import { Page } from '../../ui/Page.js';
import { Empty, Loaded } from '../../ui/States.js';
import { Stat, Stats } from '../../ui/Stats.js';
import { Age } from '../../ui/Time.js';
import { DepthCard } from './DepthCard.js';
import { Browse } from './browse/Browse.js';
import { depth, oldest, QueueBadges } from './columns.js';
import { DeleteButton, ExcludeButton, PauseButton } from './queue-actions.js';
import { SettingsInForce } from './settings/SettingsInForce.js';

function Figures({ queue }: { queue: Queue }) {
  return (
    <Stats>
      <Stat
        label="Waiting"
        value={depth(queue, 'waiting')}
        note={queue.estimated ? 'estimated from a sample' : `${formatBytes(queue.bytes)} on disk`}
      />
      <Stat
        label="In flight"
        value={depth(queue, 'inFlight')}
        note={
          queue.heldByUnknown > 0
            ? `${formatCount(queue.heldByUnknown)} with no known owner`
            : 'held by an ETL'
        }
      />
      <Stat label="Oldest" value={oldest(queue)} note="waiting message" />
      <Stat label="In" value={formatRate(queue.inRate)} note="messages arriving" />
      <Stat label="Out" value={formatRate(queue.outRate)} note="messages leaving" />
      <Stat
        label="Consumers"
        value={formatCount(queue.consumers)}
        note={`${formatCount(queue.idleConsumers)} idle`}
      />
    </Stats>
  );
}

export function OneQueue({ name }: { name: string }) {
  const queues = useQueues();
  const queue = queues.data?.find((measured) => measured.name === name);
  const all = <ButtonLink to="/queues">All queues</ButtonLink>;
  if (!queue) {
    return (
      <Page title={name}>
        <Loaded from={queues}>
          {() => <Empty icon={Layers} title="The bus has no queue of this name" actions={all} />}
        </Loaded>
      </Page>
    );
  }
  return (
    <Page
      title={name}
      badges={<QueueBadges queue={queue} />}
      about={
        <>
          Queue, measured <Age at={queue.measuredAt} />
        </>
      }
      actions={
        <>
          {all}
          {queue.role !== 'status' && <PauseButton queue={queue} />}
          {queue.role === 'work' && <ExcludeButton queue={queue} />}
          {queue.role === 'work' && <DeleteButton queue={name} />}
        </>
      }
    >
      {queue.unreadable ? (
        <Callout tone="bad">
          <strong>Les cannot read this queue.</strong> {queue.unreadable.reason}
        </Callout>
      ) : (
        <Figures queue={queue} />
      )}
      <SettingsInForce queue={queue} />
      <DepthCard queue={name} />
      {!queue.unreadable && <Browse queue={queue} />}
    </Page>
  );
}
