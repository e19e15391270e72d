import type { Command } from 'commander';
import { addAudit } from '../access/audit.js';
import { addAccess } from '../access/command.js';
import { addDemo } from '../demo/command.js';
import { addDoctor } from '../doctor/command.js';
import { addDecode } from '../message-files/decode.js';
import { addEncode } from '../message-files/encode.js';
import { addSend } from '../message-files/send.js';
import { addBridge } from '../queues/bridge.js';
import { addQueue } from '../queues/queue.js';
import { addRoute } from '../queues/route.js';
import { addAlerts } from './alerts.js';
import { addRecord, addReplay, addTap, addWatch } from '../watching/commands.js';
import { addConfig } from './config.js';
import { addEtl } from './etl.js';
import { addExport } from './export.js';
import { addLoad } from './load.js';
import { addMaintain } from './maintain.js';
import { addReport } from './report.js';
import { addServe } from './serve.js';
import { addStatus } from './status.js';
import { addUp } from './up.js';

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
