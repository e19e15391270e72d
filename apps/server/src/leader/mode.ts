import { takeNotices, type Bus, type Sql } from '#bus';
import type { Input, Site, State } from '#monitor';
import type { DeclaredEtl, Feature, SortedEffects } from '../context/index.js';
import { hasCatalog } from '../store/index.js';
import { CatchUp } from './catch-up.js';
import { changeBus } from './change-bus.js';
import { restoreStore } from './handover.js';
import { anythingUnread, takeMessages, type SortedRows } from './intake.js';
import { readSite } from './site.js';
import { sendKept } from './unsent.js';

export const NOTICE_BATCH = 5000;
const SEND_KEPT_EVERY_MS = 1000;

/** What one step has to read. */
export interface Intake extends SortedRows {
  notices: Input['notices'];
  /** There is more than one step could take. */
  more: boolean;
  /** Messages were missed since the last step, so the silence before it proves nothing. */
  gap?: boolean;
}

/** Where a leader's input comes from and where its effects go. It lasts for one term. */
export interface LeaderMode {
  /** Where unread status messages are, as SQL. */
  statusTable: string;
  /** Runs in the term's first transaction, before the state is read. */
  begin(sql: Sql): Promise<void>;
  readSite(sql: Sql): Promise<Site>;
  anythingUnread(sql: Sql): Promise<boolean>;
  take(sql: Sql, state: State): Promise<Intake>;
  changeBus(sql: Sql, changes: SortedEffects['busChanges']): Promise<void>;
}

/** The monitor in charge empties the status queue, and advances loads. */
export function leadingMode(bus: Bus, features: Feature[], etls: DeclaredEtl[] = []): LeaderMode {
  const catchUp = new CatchUp(bus, async (sql) => {
    for (const feature of features) if (await feature.wantsEveryMessage?.(sql)) return false;
    return true;
  });
  let audits = false;
  let sendKeptAt = 0;
  return {
    statusTable: bus.table(bus.statusQueue),
    begin: (sql) => restoreStore(bus, sql),
    readSite: async (sql) => ({
      ...(await readSite(bus, sql, etls)),
      audits: (audits ||= await hasCatalog(sql)),
    }),
    anythingUnread: (sql) => anythingUnread(bus, sql),
    async take(sql, state) {
      const folded = await catchUp.take(sql, state);
      const taken = folded
        ? { messages: folded, rejected: [], more: true }
        : await takeMessages(bus, sql);
      if (taken.more && !folded) await catchUp.begin(sql);
      const notices = await takeNotices(sql, NOTICE_BATCH);
      return { ...taken, notices, more: taken.more || notices.length === NOTICE_BATCH };
    },
    async changeBus(sql, changes) {
      if (performance.now() >= sendKeptAt) {
        await sendKept(bus, sql);
        sendKeptAt = performance.now() + SEND_KEPT_EVERY_MS;
      }
      await changeBus(bus, sql, changes);
    },
  };
}
