import { plural } from '#base';
import type { Webhook } from '#contract';
import { act } from '../../api/act.js';
import { useDeliveries, useWebhooks } from '../../queries/alerts.js';
import { Badge } from '../../ui/Badge.js';
import { Button } from '../../ui/Button.js';
import { TONE_ICONS } from '../../ui/Callout.js';
import { Card } from '../../ui/Card.js';
import { Dialog } from '../../ui/Dialog.js';
import { openDialog } from '../../ui/dialogs.js';
import { Loaded } from '../../ui/States.js';
import { Age, Time } from '../../ui/Time.js';

const GETS = { info: 'everything', warning: 'warnings and worse', critical: 'critical alerts' };
const STATES = { pending: 'Waiting', delivered: 'Delivered', failed: 'Given up' };

function Deliveries({ name }: { name: string }) {
  return (
    <Dialog wide title={`The latest events for ${name}`}>
      <Loaded from={useDeliveries(name)}>
        {({ items }) =>
          items.length === 0 ? (
            <p className="muted">There has been nothing to send.</p>
          ) : (
            <ul className="stack" aria-label="Events" tabIndex={0}>
              {items.map(({ eventId, text, state, tries, error, createdAt }) => (
                <li key={eventId}>
                  <p className="clip" title={text}>
                    {text}
                  </p>
                  <p className="muted small">
                    <Time at={createdAt} /> · {STATES[state]} · {plural(tries, 'try', 'tries')}
                    {error && ` · ${error}`}
                  </p>
                </li>
              ))}
            </ul>
          )
        }
      </Loaded>
    </Dialog>
  );
}

function Row({ webhook }: { webhook: Webhook }) {
  const { name, host, signed, minSeverity, pending, error, deliveredAt } = webhook;
  async function test(): Promise<string> {
    const result = await act('testWebhook', { params: { name } });
    if (result.error) throw new Error(`The test did not reach ${name}. ${result.error}`);
    return `The test reached ${name}.`;
  }
  return (
    <li className="row">
      <div className="grow">
        <p className="row">
          <strong className="clip">{name}</strong>
          {error && (
            <Badge tone="bad" icon={TONE_ICONS.bad}>
              Failing
            </Badge>
          )}
        </p>
        <p className="muted small">
          {host} · gets {GETS[minSeverity]} · {signed ? 'signed' : 'not signed'}
          {deliveredAt && (
            <>
              {' '}
              · last delivery <Age at={deliveredAt} />
            </>
          )}
        </p>
        {error && (
          <p className="small">
            {error} {pending > 0 && `${plural(pending, 'event waits', 'events wait')}.`}
          </p>
        )}
      </div>
      <Button compact needs="listDeliveries" onClick={() => openDialog(<Deliveries name={name} />)}>
        Events
      </Button>
      <Button compact needs="testWebhook" run={test}>
        Test
      </Button>
    </li>
  );
}

export function Webhooks() {
  return (
    <Card title="Webhooks">
      <Loaded from={useWebhooks()}>
        {({ items }) =>
          items.length === 0 ? (
            <p className="card-body muted">
              None. To get alerts in a chat, start Les with <code>--webhooks URL</code>.
            </p>
          ) : (
            <ul className="list">
              {items.map((webhook) => (
                <Row key={webhook.name} webhook={webhook} />
              ))}
            </ul>
          )
        }
      </Loaded>
    </Card>
  );
}
