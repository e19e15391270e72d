/** The audit log, for commands that reach the database without a server. */
import { hostname, userInfo } from 'node:os';
import { describeError, migrate, schemaVersion, type Database } from '#bus';
import { AUDIT_CHAIN_MIGRATIONS } from '../schema/audit-chain.js';
import { SERVER_MIGRATIONS } from '../schema/server.js';
import { AuditLog } from './audit-log.js';
import type { Entry } from './entry.js';

export { verifyAudit } from './verify.js';

/** The command was not allowed, as opposed to having failed. */
export class Refusal extends Error {}

/** No user of Les can have such a name. */
export function commandLineUser(): string {
  try {
    return `${userInfo().username} (command line)`;
  } catch {
    // A container may run under a number that has no name.
    return 'the command line';
  }
}

export function commandLineEntry(action: string, target: Entry['target']): Entry {
  return { actor: commandLineUser(), via: 'command line', action, target, address: hostname() };
}

/** Makes the log's tables if no server has yet. Those of an earlier release are used as they are. */
export async function openAuditLog(db: Database, warn: (text: string) => void): Promise<AuditLog> {
  if ((await schemaVersion(db, 'server')) === 0) {
    await migrate(db, 'server', SERVER_MIGRATIONS);
    await migrate(db, 'audit', AUDIT_CHAIN_MIGRATIONS);
  }
  return new AuditLog(db, { error: ({ reason }, text) => warn(`${text}: ${reason}`) }, (error) => ({
    status: error instanceof Refusal ? 403 : 500,
    message: describeError(error),
  }));
}
