import { describeError, isOutage } from '#bus';
import type { Status } from '#contract';
import type { Context } from '../context/index.js';
import { ALERT_COUNTS, iso } from '../store/index.js';

type Shared = Pick<
  Status,
  'now' | 'leaderNode' | 'caughtUpAt' | 'media' | 'etls' | 'deadLetters' | 'verbose'
> & { alerts: Omit<Status['alerts'], 'outage'> };

const countOf = (state: string): string => `count(*) FILTER (WHERE state = '${state}')`;

/** Reads the status, and in an outage gives the last that it read, marked as such. */
export class StatusReader {
  private readAt = performance.now();
  private failure: string | null = null;
  private shared: Shared = {
    now: new Date().toISOString(),
    verbose: false,
    leaderNode: null,
    caughtUpAt: null,
    media: { loading: 0, paused: 0, stalled: 0, complete: 0, completeWithErrors: 0 },
    etls: { busy: 0, idle: 0, timedOut: 0 },
    deadLetters: 0,
    alerts: { waiting: 0, critical: 0 },
  };

  constructor(private readonly context: Context) {}

  async read(): Promise<Status> {
    if (!this.context.node.prepared) return this.last();
    try {
      const { rows } = await this.context.bus.db.within(4000).query<Shared>(
        `SELECT ${iso('now()')} AS now, ${iso('caught_up_at')} AS "caughtUpAt", is_verbose AS "verbose",
                -- The lease may lapse for a moment during a long step, and its holder still leads.
                CASE WHEN expires_at > now() - interval '2 seconds' THEN node END AS "leaderNode",
                (SELECT json_build_object('loading', ${countOf('loading')}, 'stalled', ${countOf('stalled')},
                          'paused', count(*) FILTER (WHERE state = 'loading' AND id IN (
                            SELECT media_id FROM les.halted_media WHERE halt = 'paused')),
                          'complete', ${countOf('complete')},
                          'completeWithErrors', ${countOf('complete-with-errors')}) FROM les.media) AS media,
                (SELECT json_build_object('busy', ${countOf('busy')}, 'idle', ${countOf('idle')},
                          'timedOut', ${countOf('timed-out')}) FROM les.process) AS etls,
                (SELECT count(*)::float8 FROM les.dead_letter) AS "deadLetters",
                ${ALERT_COUNTS} AS alerts
         FROM les.lease`,
      );
      this.shared = rows[0]!;
      this.readAt = performance.now();
      this.failure = null;
    } catch (error) {
      if (!isOutage(error)) throw error;
      this.failure = describeError(error);
    }
    return this.last();
  }

  last(): Status {
    const { node, settings, options } = this.context;
    const queueError = node.queueError && `The queues cannot be read: ${node.queueError}`;
    const { waiting, critical } = this.shared.alerts;
    const outage = node.outage?.silencedUntil === null;
    return {
      ...this.shared,
      alerts: { waiting: waiting + Number(outage), critical: critical + Number(outage), outage },
      now: new Date(Date.parse(this.shared.now) + performance.now() - this.readAt).toISOString(),
      leader: node.leader,
      version: node.version,
      node: node.name,
      replay: node.replay ?? null,
      observe: options.observe ?? false,
      simulation: options.simulation ?? false,
      databaseError: node.databaseError ?? this.failure ?? queueError,
      etlTimeoutMs: settings.etlTimeoutMs,
      settleMs: settings.settleMs,
      counts: settings.counts,
    };
  }
}
