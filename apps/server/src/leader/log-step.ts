import type { Logger } from 'pino';
import type { Step } from '../context/index.js';

/** Writes what the leader did to the log; when verbose, each message that it read as well. */
export function logStep(log: Logger, { input, effects }: Step): void {
  for (const { message } of log.isLevelEnabled('debug') ? input.messages : []) {
    const { signal, name: etl, etlId, pid: etlPid, mediaId, stage, sent, received } = message;
    const counts = { sent: `${sent}`, received: `${received}` };
    log.debug({ signal, etl, etlId, etlPid, mediaId, stage, ...counts }, 'Status message');
  }
  for (const effect of effects.reported) {
    if (effect.type === 'timed-out') {
      const { name: etl, etlId, pid: etlPid } = effect;
      log.warn({ etl, etlId, etlPid }, 'An ETL process timed out');
    } else {
      const level = effect.kind === 'stalled' || effect.kind === 'overdrawn' ? 'warn' : 'info';
      log[level]({ mediaId: effect.mediaId }, effect.text);
    }
  }
}
