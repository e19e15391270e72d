import { plural } from '#base';
import type { Alert } from '#contract';
import { AcknowledgeButton } from '../../domain/alerts/AcknowledgeButton.js';
import { AlertCallout } from '../../domain/alerts/AlertCallout.js';
import { ButtonLink } from '../../ui/Button.js';
import { Callout } from '../../ui/Callout.js';

/** The loads whose errors nobody has acknowledged: the latest by name, and the rest in one line. */
export function EndedWithErrors({ alerts, most }: { alerts: Alert[]; most: number }) {
  const rest = alerts.length > most ? alerts.slice(most - 1) : [];
  const named = alerts.slice(0, alerts.length - rest.length);
  const others = `${plural(rest.length, named.length > 0 ? 'more load' : 'load')} ended with errors.`;
  return (
    <>
      {named.map((alert) => (
        <AlertCallout
          key={alert.id}
          alert={alert}
          actions={<AcknowledgeButton alerts={[alert]} about={alert.title} />}
        />
      ))}
      {rest.length > 0 && (
        <Callout
          tone="warning"
          actions={
            <>
              <ButtonLink compact to="/alerts">
                See which
              </ButtonLink>
              <AcknowledgeButton alerts={rest} about={others}>
                Acknowledge these
              </AcknowledgeButton>
            </>
          }
        >
          <strong>{others}</strong>
        </Callout>
      )}
    </>
  );
}
