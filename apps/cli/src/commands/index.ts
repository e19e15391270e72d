import type { Command } from 'commander';
import { addAudit } from './audit.js';
import { addAccess } from './access/index.js';
import { addDemo } from './demo/index.js';
import { addDoctor } from './doctor/index.js';
import { addDecode } from './decode.js';
import { addEncode } from './encode.js';
import { addSend } from './send/index.js';
import { addBridge } from './bridge.js';
import { addQueue } from './queue/index.js';
import { addRoute } from './route.js';
import { addAlerts } from './alerts.js';
import { addRecord, addReplay, addTap, addWatch } from './watch/index.js';
import { addConfig } from './config.js';
import { addEtl } from './etl.js';
import { addExport } from './export/index.js';
import { addLoad } from './load.js';
import { addMaintain } from './maintain/index.js';
import { addReport } from './report.js';
import { addServe } from './serve/index.js';
import { addStatus } from './status.js';
import { addUp } from './up/index.js';

/**
 * In the order of `les --help`. Every one of these files is read whichever command runs, so each
 * imports whatever is slow to load (the server, the bus, the contract) inside its action.
 */
// prettier-ignore
export const COMMANDS: ((program: Command) => void)[] = [
  addUp,
  addServe,
  addEtl,
  addDemo,
  addLoad,
  addStatus,
  addReport,
  addMaintain,
  addExport,
  addQueue,
  addRoute,
  addBridge,
  addAlerts,
  addDecode,
  addEncode,
  addSend,
  addAccess,
  addAudit,
  addWatch,
  addTap,
  addRecord,
  addReplay,
  addConfig,
  addDoctor,
];
