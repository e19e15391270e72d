// What each ETL process of `les up` runs.
import { once } from 'node:events';
import { exit, tolerateClosedOutput } from '../process/exit.js';
import { createLog } from '../process/log.js';
import { listenForStop } from '../process/stop-signal.js';
import { reasonOf } from '../process/terminal.js';
import { findEtl } from '../services/find-etl.js';
import { runUntilStopped } from '../services/run-until-stopped.js';
import { SUPERVISOR, TIME_TO_STOP_MS, type Assignment } from './etl-process.js';
import { shareInHand } from './in-hand.js';

const sendToSupervisor = (message: object) =>
  new Promise((sent) => process.send!(message, undefined, {}, sent));

tolerateClosedOutput();
const stop = listenForStop(TIME_TO_STOP_MS);
// The channel closes when `les up` stops, and also when it is killed.
process.once('disconnect', () => stop.abort());
if (!process.connected) await exit(0);

const [{ etl, settings, sharesInHand }] = (await once(process, 'message', stop).catch(() =>
  exit(0),
)) as [Assignment];
try {
  await runUntilStopped(await findEtl(etl, settings), settings, {
    stop: stop.signal,
    supervisor: SUPERVISOR,
    onInHand: sharesInHand ? shareInHand : undefined,
    onStart: (etlId) => void sendToSupervisor({ etlId }),
  });
  await exit(0);
} catch (error) {
  createLog(settings, etl).error(reasonOf(error));
  await sendToSupervisor({ failedToStart: true });
  await exit(1);
}
