import { Cable, EyeOff } from 'lucide-react';
import { unseenQueues, type Queue, type Tap } from '#contract';
import { act } from '../../api/act.js';
import { formatCount } from '../../format/numbers.js';
import { useQueues } from '../../queries/queues.js';
import { useStatus } from '../../queries/status.js';
import { useTaps } from '../../queries/taps.js';
import { Badge } from '../../ui/Badge.js';
import { Button } from '../../ui/Button.js';
import { Callout } from '../../ui/Callout.js';
import { Dialog } from '../../ui/Dialog.js';
import { openDialog } from '../../ui/dialogs.js';
import { Loaded } from '../../ui/States.js';

const MOST_NAMED = 8;

function TapRow({ queue: { name, role }, tap }: { queue: Queue; tap?: Tap }) {
  const observing = useStatus((status) => status.observe);
  const params = { name };
  return (
    <li className="row">
      <span className="grow clip" title={name}>
        {name}
      </span>
      {tap && tap.dropped > 0 && <Badge tone="warning">{formatCount(tap.dropped)} dropped</Badge>}
      {tap?.enabled ? (
        <>
          <Badge tone="active" icon={Cable}>
            Tapped
          </Badge>
          <Button
            compact
            needs="removeTap"
            aria-label={`Remove the tap on ${name}`}
            run={() => act('removeTap', { params })}
          >
            Remove
          </Button>
        </>
      ) : role === 'status' && !observing ? (
        <span className="muted">Les reads it, so it needs no tap</span>
      ) : (
        <Button
          compact
          needs="installTap"
          aria-label={`Tap ${name}`}
          run={async () => void (await act('installTap', { params, body: {} }))}
        >
          Tap
        </Button>
      )}
    </li>
  );
}

function TapsDialog() {
  const taps = useTaps().data ?? [];
  return (
    <Dialog title="Taps">
      <p className="muted">
        A tap is a trigger that copies each row as it is inserted into a queue. It slows that
        queue’s senders somewhat, and never fails them. On a command line:{' '}
        <code className="mono">les tap install QUEUE</code>.
      </p>
      <Loaded from={useQueues()}>
        {(queues) => (
          <ul className="card list taps">
            {queues.map((queue) => (
              <TapRow
                key={queue.name}
                queue={queue}
                tap={taps.find((tap) => tap.queue === queue.name)}
              />
            ))}
          </ul>
        )}
      </Loaded>
    </Dialog>
  );
}

export function TapsButton({ children = 'Taps' }: { children?: string }) {
  return (
    <Button icon={Cable} compact={children !== 'Taps'} onClick={() => openDialog(<TapsDialog />)}>
      {children}
    </Button>
  );
}

/** An empty feed must not be taken for a quiet queue. */
export function Untapped() {
  const [queues, taps] = [useQueues().data, useTaps().data];
  const observe = useStatus((status) => status.observe);
  const replay = useStatus((status) => status.replay);
  const unseen = queues && taps ? unseenQueues(queues, taps, { observe, replay }) : [];
  if (unseen.length === 0) return null;
  const more = unseen.length - MOST_NAMED;
  return (
    <Callout tone="quiet" icon={EyeOff} actions={<TapsButton>Choose queues to tap</TapsButton>}>
      <strong>Not tapped, so not shown:</strong>{' '}
      <span className="wrap">{unseen.slice(0, MOST_NAMED).join(', ')}</span>
      {more > 0 && ` and ${formatCount(more)} more`}.
    </Callout>
  );
}
