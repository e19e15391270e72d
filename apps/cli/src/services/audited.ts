import { commandLineEntry, openAuditLog, Refusal } from '#audit-log';
import { describeError, type Database } from '#bus';
import { findRunning } from '../data-folder/running.js';
import { printAside } from '../process/terminal.js';
import type { BusSettings } from './bus-settings.js';
import { withoutPassword } from './without-password.js';

export interface Deed {
  /** Such as `media.export`. */
  action: string;
  /** What it acts on. The media in `id`, `mediaId` or `mediaIds` are recorded with their names. */
  target: Record<string, unknown>;
  /** It is then refused in read-only mode. */
  changes: boolean;
}

/** The command's own setting counts, and so does that of the data folder's Les on the same bus. */
async function isReadOnly({ readOnly, dataDir, databaseUrl }: BusSettings): Promise<boolean> {
  // The data folder may be another user's, and the command then stands on its own.
  const running = await findRunning(dataDir).catch(() => []);
  const sameBus = (url?: string) => url && withoutPassword(url) === withoutPassword(databaseUrl);
  const shared = running.map(({ bus, served }) => bus ?? served);
  return readOnly || shared.some((les) => les?.readOnly && sameBus(les.databaseUrl));
}

/**
 * Does for a command that goes straight to the database what the API does for a request: records it
 * before it begins, and then how it ended. `work` may add to the target that it is given.
 */
export async function audited<T>(
  db: Database,
  settings: BusSettings,
  { action, target, changes }: Deed,
  work: (target: Deed['target']) => Promise<T>,
): Promise<T> {
  const entry = commandLineEntry(action, target);
  const openLog = () => openAuditLog(db, (text) => printAside(`les: ${text}`));
  if (changes && (await isReadOnly(settings))) {
    const refusal = new Refusal('Les is in read-only mode (--read-only), so nothing was changed.');
    await openLog().then(
      (log) => log.fail(entry, refusal),
      (error: unknown) => printAside(`les: The refusal was not recorded: ${describeError(error)}`),
    );
    throw refusal;
  }
  let begun = false;
  try {
    return await (
      await openLog()
    ).around(entry, () => {
      begun = true;
      return work(entry.target);
    });
  } catch (cause) {
    if (begun) throw cause;
    const reason = describeError(cause);
    throw new Error(`Nothing was done, since the audit log cannot be written: ${reason}`, {
      cause,
    });
  }
}
