import { accessRoutes } from './access.js';
import { alertRoutes } from './alerts.js';
import { assumptionRoutes } from './assumptions.js';
import { auditRoutes } from './audit.js';
import { catalogRoutes } from './catalog.js';
import { deadLetterRoutes } from './dead-letters.js';
import { depotRoutes } from './depots.js';
import { etlRoutes } from './etls.js';
import { fileRoutes } from './file.js';
import { haltingRoutes } from './halting.js';
import { maintenanceRoutes } from './maintenance.js';
import { mediaRoutes } from './media.js';
import { metricsRoutes } from './metrics.js';
import { processRoutes } from './processes.js';
import { queueControlRoutes } from './queue-control.js';
import { queueSettingsRoutes } from './queue-settings.js';
import { queueRoutes } from './queues.js';
import { rerunRoutes } from './rerun.js';
import { routingRoutes } from './routing.js';
import { sessionRoutes } from './session.js';
import { skipRoutes } from './skip.js';
import { statusRoutes } from './status.js';
import { summaryRoutes } from './summary.js';
import { watchingRoutes } from './watching.js';
import { webhookRoutes } from './webhooks.js';

/** Every route, under the name that is also its OpenAPI operation id. */
export const routes = {
  ...statusRoutes,
  ...mediaRoutes,
  ...haltingRoutes,
  ...catalogRoutes,
  ...fileRoutes,
  ...rerunRoutes,
  ...etlRoutes,
  ...processRoutes,
  ...skipRoutes,
  ...queueRoutes,
  ...queueControlRoutes,
  ...queueSettingsRoutes,
  ...routingRoutes,
  ...watchingRoutes,
  ...deadLetterRoutes,
  ...maintenanceRoutes,
  ...depotRoutes,
  ...alertRoutes,
  ...webhookRoutes,
  ...metricsRoutes,
  ...summaryRoutes,
  ...auditRoutes,
  ...sessionRoutes,
  ...accessRoutes,
  ...assumptionRoutes,
};
