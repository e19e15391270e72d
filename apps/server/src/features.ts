import { access } from './access/index.js';
import { alerts } from './alerts/index.js';
import { audit } from './audit/index.js';
import { bridges } from './bridges/index.js';
import { catalog } from './catalog/index.js';
import type { Context, Feature } from './context.js';
import { deadLetters } from './dead-letters/index.js';
import { etls } from './etls/index.js';
import { frozenSessions } from './leader/frozen-sessions.js';
import { narration } from './leader/narration.js';
import { maintenance } from './maintenance/index.js';
import { media } from './media/index.js';
import { queueControl } from './queue-control/index.js';
import { queueSettings } from './queue-settings/index.js';
import { metrics } from './metrics/index.js';
import { queues } from './queues/index.js';
import { routing } from './routing/index.js';
import { observe } from './observe/index.js';
import { recording } from './recording/index.js';
import { status } from './status/index.js';
import { watch } from './watch/index.js';
import { taps } from './watch/taps.js';
import { webhooks } from './webhooks/index.js';

export const FEATURES: ((context: Context) => Feature)[] = [
  status,
  media,
  catalog,
  etls,
  queues,
  queueControl,
  queueSettings,
  routing,
  bridges,
  taps,
  observe,
  recording,
  deadLetters,
  maintenance,
  alerts,
  webhooks,
  metrics,
  audit,
  access,
  narration,
  watch,
  frozenSessions,
];
