import type { Context, Feature } from '../context/index.js';
import { access } from './access/index.js';
import { alerts } from './alerts/index.js';
import { assumptions } from './assumptions/index.js';
import { audit } from './audit/index.js';
import { catalog } from './catalog/index.js';
import { deadLetters } from './dead-letters/index.js';
import { depots } from './depots/index.js';
import { etls } from './etls/index.js';
import { maintenance } from './maintenance/index.js';
import { media } from './media/index.js';
import { metrics } from './metrics/index.js';
import { names } from './names/index.js';
import { queues } from './queues/index.js';
import { rerun } from './rerun/index.js';
import { routing } from './routing/index.js';
import { status } from './status/index.js';
import { summary } from './summary/index.js';
import { taps } from './taps/index.js';
import { watch } from './watch/index.js';

export const FEATURES: ((context: Context) => Feature)[] = [
  status,
  media,
  names,
  catalog,
  rerun,
  etls,
  queues,
  routing,
  taps,
  deadLetters,
  maintenance,
  depots,
  alerts,
  summary,
  metrics,
  audit,
  access,
  assumptions,
  watch,
];
