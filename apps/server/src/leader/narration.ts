import type { Context, Feature } from '../context.js';

/** Writes what the leader did to the log; when verbose, each message that it heard as well. */
export function narration({ log }: Context): Feature {
  return {
    name: 'narration',
    afterStep({ input, outcome }) {
      if (log.isLevelEnabled('debug')) {
        for (const { message } of input.messages) {
          const { signal, name, etlId, pid, mediaId, stage, sent, received } = message;
          const details = {
            signal,
            etl: name,
            etlId,
            etlPid: pid,
            mediaId,
            stage,
            sent: `${sent}`,
            received: `${received}`,
          };
          log.debug(details, 'Status message');
        }
      }
      for (const effect of outcome.effects) {
        if (effect.type === 'timed-out') {
          log.warn(
            { etl: effect.name, etlId: effect.etlId, etlPid: effect.pid },
            'An ETL process timed out',
          );
        } else if (effect.type === 'timeline' && effect.kind !== 'timed-out') {
          const level = effect.kind === 'stalled' || effect.kind === 'overdrawn' ? 'warn' : 'info';
          log[level]({ mediaId: effect.mediaId }, effect.text);
        }
      }
    },
  };
}
