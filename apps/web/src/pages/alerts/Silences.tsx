import type { Silence } from '#contract';
import { act } from '../../api/act.js';
import { KINDS } from '../../domain/alerts/alert-display.js';
import { useSilences } from '../../queries/alerts.js';
import { Button } from '../../ui/Button.js';
import { Card } from '../../ui/Card.js';
import { Loaded } from '../../ui/States.js';
import { Time } from '../../ui/Time.js';

function Row({ silence: { id, kind, subject, reason, createdBy, until } }: { silence: Silence }) {
  const what = (kind ? KINDS[kind] : 'Every alert') + (subject ? `: ${subject}` : '');
  async function end(): Promise<string> {
    await act('endSilence', { params: { id } });
    return 'The silence has ended.';
  }
  return (
    <li className="row">
      <div className="grow">
        <p className="clip" title={what}>
          <strong>{what}</strong>
        </p>
        <p className="muted small clip" title={reason ?? undefined}>
          Until <Time at={until} /> · by {createdBy}
          {reason && ` · ${reason}`}
        </p>
      </div>
      <Button compact needs="endSilence" run={end}>
        End
      </Button>
    </li>
  );
}

export function Silences() {
  return (
    <Card title="Silences">
      <Loaded from={useSilences()}>
        {({ items }) =>
          items.length === 0 ? (
            <p className="card-body muted">Nothing is silenced.</p>
          ) : (
            <ul className="list">
              {items.map((silence) => (
                <Row key={silence.id} silence={silence} />
              ))}
            </ul>
          )
        }
      </Loaded>
    </Card>
  );
}
