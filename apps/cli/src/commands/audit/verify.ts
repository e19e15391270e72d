import { plural } from '#base';
import { auditHead, routes, type AuditCheck } from '#contract';
import { reachLes } from '../../client/index.js';
import { printAside, printJson, printLine } from '../../process/terminal.js';
import { UsageError } from '../../process/usage-error.js';
import type { Settings } from '../../settings/index.js';

async function check(settings: Settings, head?: string): Promise<AuditCheck> {
  const { databaseUrl, url, sources } = settings;
  if (!databaseUrl || (url && sources?.databaseUrl !== 'flag')) {
    const answer = await (await reachLes(settings)).open(routes.verifyAudit, { query: { head } });
    return (await answer.json()) as AuditCheck;
  }
  const { verifyAudit } = await import('#audit-log');
  const { openBusAs } = await import('../../services/open-bus.js');
  const bus = openBusAs('les audit', { ...settings, databaseUrl });
  return verifyAudit(bus.db, { head }).finally(() => bus.close());
}

const entries = (count: number) => (count === 1 ? '1 entry' : `${count} entries`);

/** What is no fault, but could hide one from a reader who did not expect it. */
function remarksOn({ adopted, byOlderNodes, tooOld, tooMany, expired }: AuditCheck): string[] {
  const remarks = [
    adopted > 0 && `The chain vouches for ${entries(adopted)} of 0.1.0 only since the upgrade.`,
    byOlderNodes > 0 && `A node of 0.1.0 wrote ${entries(byOlderNodes)} after the upgrade.`,
    expired &&
      `Retention removed ${entries(tooOld)}, written up to ${expired.until}. ` +
        `The youngest was ${plural(expired.leastAgeDays, 'day')} old.`,
    tooMany > 0 && `Retention removed ${entries(tooMany)} from a flood of refusals.`,
  ];
  return remarks.filter((remark) => typeof remark === 'string');
}

/** Fails if the log was tampered with. With `headOnly`, nothing but the head goes to the output. */
export async function verifyLog(
  settings: Settings,
  { kept, headOnly, json }: { kept?: string; headOnly?: boolean; json?: boolean },
): Promise<void> {
  const head = auditHead.optional().safeParse(kept);
  if (!head.success) throw new UsageError('--verify takes a head that "les audit --head" printed.');
  const result = await check(settings, head.data);
  const { intact, faults, faultCount } = result;
  if (json) printJson(result);
  else {
    const print = headOnly ? printAside : printLine;
    for (const line of [...faults.map(({ text }) => text), ...remarksOn(result)]) print(line);
  }
  if (!intact) {
    const listed = faultCount > faults.length ? `, of which ${faults.length} are listed` : '';
    throw new Error(`The audit log does not verify: ${plural(faultCount, 'fault')}${listed}.`);
  }
  if (json) return;
  if (headOnly) return printLine(result.head);
  const holds = kept ? ', and holds the head that you kept' : '';
  printLine(`The audit log is intact${holds}: ${entries(result.entries)}.`);
  printLine(`Head: ${result.head}`);
}
