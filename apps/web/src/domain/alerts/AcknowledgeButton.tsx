import { plural } from '#base';
import type { Alert } from '#contract';
import { act } from '../../api/act.js';
import { Button } from '../../ui/Button.js';

/** As many as one request may name. */
const AT_ONCE = 1000;

interface Props {
  /** By their ids, so that one which is raised meanwhile is not acknowledged unseen. */
  alerts: Alert[];
  /** Tells it from its neighbours, for someone who hears only the button. */
  about: string;
  children?: string;
}

export function AcknowledgeButton({ alerts, about, children = 'Acknowledge' }: Props) {
  async function run(): Promise<string> {
    let count = 0;
    for (let from = 0; from < alerts.length; from += AT_ONCE) {
      const ids = alerts.slice(from, from + AT_ONCE).map(({ id }) => id);
      count += (await act('acknowledgeAlerts', { body: { ids } })).count;
    }
    return `Acknowledged ${plural(count, 'alert')}.`;
  }
  return (
    <Button compact needs="acknowledgeAlerts" aria-label={`${children}: ${about}`} run={run}>
      {children}
    </Button>
  );
}
