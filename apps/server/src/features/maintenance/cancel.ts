import type { Bus } from '#bus';
import { cancelStepsAfter } from '#catalog';
import { HttpError } from '../../http/index.js';
import { lockRun, setRunState, withdrawMessage } from './store/tracking.js';

/** Takes back a run that no ETL holds, and calls off the steps that were to follow it. */
export function cancelRun(bus: Bus, id: string, by: string): Promise<void> {
  return bus.db.transaction(async (sql) => {
    const { state, open } = await lockRun(sql, id);
    if (state === 'cancelled') return;
    if (!open) throw new HttpError(409, `It is too late to cancel: this run is ${state}.`);
    if (state !== 'planned' && !(await withdrawMessage(bus, sql, id))) {
      throw new HttpError(409, 'It is too late to cancel: an ETL has taken the message.');
    }
    const detail = `Cancelled by ${by}.`;
    await setRunState(sql, id, { state: 'cancelled', open: false, detail });
    await cancelStepsAfter(sql, id, detail);
  });
}
