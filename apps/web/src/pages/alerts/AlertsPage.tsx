import { BellOff, BellRing } from 'lucide-react';
import {
  desktopNotificationsRefusal,
  setDesktopNotifications,
  useDesktopNotificationsOn,
} from '../../domain/alerts/DesktopNotifications.js';
import { Button } from '../../ui/Button.js';
import { openDialog } from '../../ui/dialogs.js';
import { Page } from '../../ui/Page.js';
import { History } from './History.js';
import { OpenAlerts } from './OpenAlerts.js';
import { SilenceDialog } from './SilenceDialog.js';
import { Silences } from './Silences.js';
import { Webhooks } from './Webhooks.js';

export default function AlertsPage() {
  const on = useDesktopNotificationsOn();
  const actions = (
    <>
      <Button
        icon={BellRing}
        disabledReason={desktopNotificationsRefusal()}
        run={() => setDesktopNotifications(!on)}
      >
        {on ? 'Turn off desktop notices' : 'Turn on desktop notices'}
      </Button>
      <Button icon={BellOff} needs="createSilence" onClick={() => openDialog(<SilenceDialog />)}>
        Silence all
      </Button>
    </>
  );
  return (
    <Page title="Alerts" actions={actions}>
      <OpenAlerts />
      <div className="columns even">
        <Silences />
        <Webhooks />
      </div>
      <History />
    </Page>
  );
}
