import pg from 'pg';
import { listInReport, listTaps, takeTapped, type Sql, type Tap } from '#bus';
import { mediaOf, NIL_GUID } from '#codec';
import { isUnfinished, type Input, type State } from '#monitor';
import type { Context } from '../context/index.js';
import { hasRoutes } from '../store/index.js';
import { borrowNotices, OBSERVER, saveStore } from './handover.js';
import { anythingTapped, sortStatusRows } from './intake.js';
import { NOTICE_BATCH, type Intake, type LeaderMode } from './mode.js';
import { publish, readSite } from './site.js';

/** It changes when the tap drops a row, or is removed or installed again. */
const markOf = (tap: Tap | undefined): string =>
  tap?.enabled ? `${tap.id}/${tap.dropped}` : 'none';

/** A load of which messages went unseen must not end as plainly complete. */
async function reportProblem(
  sql: Sql,
  mediaIds: string[],
  reason: string,
): Promise<Input['notices']> {
  await listInReport(
    sql,
    mediaIds.map((mediaId) => ({ mediaId, kind: 'problem', etl: OBSERVER, reason })),
  );
  return mediaIds.map((mediaId) => ({ type: 'books', mediaId, problems: 1 }));
}

/** Those of the media that may be loading and have no flaw yet. */
function stillClean(state: State, mediaIds: Iterable<string>): string[] {
  return [...new Set(mediaIds)].filter((id) => {
    const media = state.media.get(id);
    return media ? isUnfinished(media) && media.problems === 0 : id !== NIL_GUID;
  });
}

/** An observer reads the tap's copy of the status queue, and changes nothing on the bus. */
export function observingMode({ bus, log, options }: Context): LeaderMode {
  const { statusQueue } = bus;
  /** The tap as of the last step that read everything. Undefined before the first ever. */
  let mark: string | undefined;
  let warnedOf: string | undefined;

  function warn(tap: Tap | undefined): void {
    const trouble = tap?.enabled ? 'dropping' : 'missing';
    if (trouble === warnedOf) return;
    warnedOf = trouble;
    log.warn(
      trouble === 'missing'
        ? `The queue “${statusQueue}” is not tapped, so this observer sees no status message. Run "les tap install".`
        : 'The tap missed status messages, so loads that were under way cannot end as plainly complete',
    );
  }

  async function take(sql: Sql, state: State): Promise<Intake> {
    const taps = await listTaps(bus, sql);
    const tap = taps.find(({ queue }) => queue === statusQueue);
    const taken = await takeTapped(sql, taps, { only: statusQueue });
    const { messages, rejected } = sortStatusRows(bus, taken.rows);
    const notices = await borrowNotices(sql, NOTICE_BATCH);
    const more = taken.more || notices.length === NOTICE_BATCH;

    const now = markOf(tap);
    const gap =
      now === 'none' || (mark === undefined || mark === 'none' ? tap!.dropped > 0 : now !== mark);
    if (gap) {
      warn(tap);
      const named = messages.flatMap(({ message }) => mediaOf(message) ?? []);
      const reason = 'The tap did not copy every status message while this load was under way.';
      notices.push(
        ...(await reportProblem(sql, stillClean(state, [...state.media.keys(), ...named]), reason)),
      );
    } else {
      warnedOf = undefined;
      const unreadable = stillClean(
        state,
        rejected.map(({ row }) => row.MediaID),
      );
      notices.push(
        ...(await reportProblem(sql, unreadable, 'A row on the status queue could not be read.')),
      );
    }
    if (!more && now !== mark) await publish(sql, 'observed tap', (mark = now));
    return { messages, rejected, notices, more, gap };
  }

  return {
    statusTable: `(SELECT * FROM les.tap_row WHERE queue = ${pg.escapeLiteral(statusQueue)}) copies`,
    async begin(sql) {
      await saveStore(sql);
      const { rows } = await sql.query<{ value: string }>(
        "SELECT value FROM les.setting WHERE name = 'observed tap'",
      );
      mark = rows[0]?.value;
    },
    async readSite(sql) {
      const site = await readSite(
        bus,
        sql,
        options.etls ?? [],
        (await hasRoutes(bus, sql)) ? undefined : [],
      );
      // The other monitor starts the stages, and nothing here may count a start message as sent.
      const registry = site.registry.map((etl) => ({ ...etl, mode: 'streaming' as const }));
      return { ...site, registry };
    },
    anythingUnread: (sql) => anythingTapped(sql, statusQueue),
    take,
    changeBus: async () => {},
  };
}
