import { TAP_MIGRATIONS } from '#bus';
import { MAINTENANCE_MIGRATIONS } from '#catalog';
import { ACCESS_MIGRATIONS } from './access.js';
import { ALERT_MIGRATIONS } from './alerts.js';
import { ASSUMPTION_MIGRATIONS } from './assumptions.js';
import { AUDIT_CHAIN_MIGRATIONS } from './audit-chain.js';
import { OBSERVE_MIGRATIONS } from './observe.js';
import { SERVER_MIGRATIONS } from './server.js';
import { SUMMARY_MIGRATIONS } from './summary.js';
import { UNSENT_MIGRATIONS } from './unsent.js';
import { WATCH_MIGRATIONS } from './watch.js';
import { WEBHOOK_MIGRATIONS } from './webhooks.js';

/** Forward-only steps, applied in this order. The database counts them under these names. */
export const MIGRATIONS: Record<string, readonly string[]> = {
  server: SERVER_MIGRATIONS,
  audit: AUDIT_CHAIN_MIGRATIONS,
  tap: TAP_MIGRATIONS,
  observe: OBSERVE_MIGRATIONS,
  unsent: UNSENT_MIGRATIONS,
  maintenance: MAINTENANCE_MIGRATIONS,
  alerts: ALERT_MIGRATIONS,
  webhooks: WEBHOOK_MIGRATIONS,
  summary: SUMMARY_MIGRATIONS,
  access: ACCESS_MIGRATIONS,
  watch: WATCH_MIGRATIONS,
  assumptions: ASSUMPTION_MIGRATIONS,
};
