import { takeNotices, type Bus, type Rejected, type Sql } from '#bus';
import type { Effect, Heard, Input, Site, State } from '#monitor';
import { performEffects } from './effects.js';
import { anythingUnread, takeMessages } from './intake.js';
import { readSite } from './site.js';

const NOTICE_BATCH = 5000;

/** What one step has to read. */
export interface Intake {
  messages: Heard[];
  /** Rows that were no status messages. */
  rejected: Rejected[];
  notices: Input['notices'];
  /** There is more than one step could take. */
  more: boolean;
  /** Messages were missed since the last step, so the silence before it proves nothing. */
  gap?: boolean;
}

/** Where a leader's input comes from and where its effects go. It lasts for one term. */
export interface Duty {
  /** Where unread status messages are, as SQL. */
  statusTable: string;
  readSite(sql: Sql): Promise<Site>;
  anythingUnread(sql: Sql): Promise<boolean>;
  take(sql: Sql, state: State): Promise<Intake>;
  perform(sql: Sql, effects: Effect[]): Promise<void>;
}

/** The duty of the monitor in charge: it empties the status queue, and advances loads. */
export function inCharge(bus: Bus): Duty {
  return {
    statusTable: bus.table(bus.statusQueue),
    readSite: (sql) => readSite(bus, sql),
    anythingUnread: (sql) => anythingUnread(bus, sql),
    async take(sql) {
      const taken = await takeMessages(bus, sql);
      const notices = await takeNotices(sql, NOTICE_BATCH);
      return { ...taken, notices, more: taken.more || notices.length === NOTICE_BATCH };
    },
    perform: (sql, effects) => performEffects(bus, sql, effects),
  };
}
