import type { Alert } from '#contract';
import { act } from '../../api/act.js';
import { SEVERITIES } from '../../domain/alerts/alert-display.js';
import { AlertCallout } from '../../domain/alerts/AlertCallout.js';
import { useOpenAlerts } from '../../queries/alerts.js';
import { useFiguresAreOld } from '../../queries/status.js';
import { Button } from '../../ui/Button.js';
import { Callout } from '../../ui/Callout.js';
import { openDialog } from '../../ui/dialogs.js';
import { Loaded } from '../../ui/States.js';
import { Age, Time } from '../../ui/Time.js';
import { SilenceDialog } from './SilenceDialog.js';

function OpenAlert({ alert }: { alert: Alert }) {
  const { id, severity, raisedAt, acknowledgedBy, silencedUntil } = alert;
  const actions = (
    <>
      <Button
        compact
        needs="acknowledgeAlert"
        disabledReason={acknowledgedBy ? `${acknowledgedBy} has acknowledged it.` : undefined}
        run={async () =>
          `Acknowledged: ${(await act('acknowledgeAlert', { params: { id } })).title}`
        }
      >
        Acknowledge
      </Button>
      <Button
        compact
        needs="createSilence"
        onClick={() => openDialog(<SilenceDialog alert={alert} />)}
      >
        Silence
      </Button>
    </>
  );
  return (
    <AlertCallout alert={alert} actions={actions}>
      <p className="muted small">
        {SEVERITIES[severity].label} · raised <Age at={raisedAt} />
        {acknowledgedBy && ` · acknowledged by ${acknowledgedBy}`}
        {silencedUntil && (
          <>
            {' '}
            · silenced until <Time at={silencedUntil} />
          </>
        )}
      </p>
    </AlertCallout>
  );
}

/** The gravest first, then the oldest, so that a new warning moves nothing that is on the screen. */
function inOrder(newestFirst: Alert[]): Alert[] {
  const rank = ({ severity }: Alert) => Number(severity !== 'critical');
  return [...newestFirst].reverse().sort((a, b) => rank(a) - rank(b));
}

export function OpenAlerts() {
  const old = useFiguresAreOld();
  return (
    <section className="stack tight" aria-label="Open alerts">
      <Loaded from={useOpenAlerts()}>
        {(alerts) =>
          alerts.length > 0 ? (
            inOrder(alerts).map((alert) => <OpenAlert key={alert.id} alert={alert} />)
          ) : (
            <Callout tone={old ? 'quiet' : 'good'}>
              <strong>
                {old ? 'No alert was open when Les last heard.' : 'No alert is open.'}
              </strong>
            </Callout>
          )
        }
      </Loaded>
    </section>
  );
}
