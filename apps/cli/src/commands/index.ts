import type { Command } from '@commander-js/extra-typings';
import { addAccess } from './access/index.js';
import { addAlerts } from './alerts.js';
import { addAudit } from './audit/index.js';
import { addBackup } from './backup/index.js';
import { addBridge } from './bridge.js';
import { addConfig } from './config.js';
import { addDecode } from './decode.js';
import { addDemo } from './demo/index.js';
import { addDepots } from './depots.js';
import { addDoctor } from './doctor/index.js';
import { addEncode } from './encode.js';
import { addEtl } from './etl/index.js';
import { addExport } from './export/index.js';
import { addFile } from './file/index.js';
import { addHalt } from './halt.js';
import { addLoad } from './load.js';
import { addLoads } from './loads.js';
import { addMaintain } from './maintain/index.js';
import { addManifest } from './manifest.js';
import { addProcesses } from './processes.js';
import { addQueue } from './queue/index.js';
import { addRecord } from './record/index.js';
import { addRename } from './rename.js';
import { addReplay } from './replay/index.js';
import { addReport } from './report.js';
import { addRerun } from './rerun.js';
import { addRoute } from './route.js';
import { addSend } from './send/index.js';
import { addServe } from './serve/index.js';
import { addSkip } from './skip.js';
import { addStatus } from './status.js';
import { addSummary } from './summary.js';
import { addTap } from './tap/index.js';
import { addUp } from './up/index.js';
import { addVerify } from './verify/index.js';
import { addWatch } from './watch/index.js';

/**
 * In the order of `les --help`. Each declares its arguments and flags with commander, which infers
 * their types, then its settings with `addSettings`, then its action.
 *
 * Every one of these files is read whichever command runs, so each imports whatever is slow to
 * load (the server, the bus, the contract) inside its action.
 */
// prettier-ignore
export const COMMANDS: ((program: Command) => void)[] = [
  addUp,
  addServe,
  addEtl,
  addProcesses,
  addDemo,
  addLoad,
  addHalt,
  addStatus,
  addSummary,
  addLoads,
  addRename,
  addRerun,
  addSkip,
  addReport,
  addManifest,
  addFile,
  addVerify,
  addMaintain,
  addDepots,
  addExport,
  addBackup,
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
