import { describeError, sqlState } from '#bus';
import { fail, ok, warn, type Finding } from './finding.js';
import type { Server } from './store.js';

const OLDEST_VERSION = 14;

const FIX_BY_STATE: Record<string, string> = {
  '28P01': 'Correct the user or password. In a URL, write @ as %40, or give PGPASSWORD instead.',
  '28000': "Check that the role exists and may log in, and the server's pg_hba.conf.",
  '3D000': 'Correct the name of the database, at the end of the URL.',
  '42501': 'Have an administrator grant this role CONNECT on the database.',
  '53300': "Close idle sessions, or raise the server's max_connections.",
};

export function explainRefusal(error: unknown): Finding {
  return fail(
    `Cannot connect: ${describeError(error)}`,
    FIX_BY_STATE[sqlState(error) ?? ''] ??
      'Check the host, port, password and sslmode in --database-url, and that PostgreSQL is running.',
  );
}

export function checkConnection({ role, database, readOnly }: Server): Finding[] {
  const text = `Connected to "${database}" as "${role}"`;
  return readOnly
    ? [fail(`${text}, but it is read-only.`, 'Name the primary, not a standby.')]
    : [ok(`${text}.`)];
}

/** An ETL process that can get no second connection cannot ping during a long statement. */
export function checkRoom({
  connections: { used, allowed },
}: Pick<Server, 'connections'>): Finding[] {
  if (used <= allowed * 0.8) return [];
  return [
    warn(
      `${used} of the server's ${allowed} connections are in use, so an ETL may get none for its pings.`,
      'Raise max_connections to two for each ETL process and ten for each node, or use PgBouncer.',
    ),
  ];
}

const WITHOUT: Record<string, string> = {
  autovacuum: 'queues grow and slow down without end',
  track_counts: 'queues show no rates and are never vacuumed',
};

export function checkServer({ version, versionNumber, encoding, switchedOff }: Server): Finding[] {
  const findings = [
    versionNumber >= OLDEST_VERSION * 10_000
      ? ok(`PostgreSQL ${version}.`)
      : fail(`PostgreSQL ${version} is too old.`, `Upgrade to ${OLDEST_VERSION} or later.`),
    ...switchedOff.map((name) =>
      warn(`${name} is off, so ${WITHOUT[name]}.`, `Set ${name} = on in postgresql.conf.`),
    ),
  ];
  if (encoding !== 'UTF8') {
    const result =
      encoding === 'SQL_ASCII'
        ? 'Les has to assume that its text is UTF-8'
        : 'other programs see an escape for each character that it lacks';
    const text = `The database's encoding is ${encoding}, so ${result}.`;
    findings.push(warn(text, "Use a database that was created with ENCODING 'UTF8'."));
  }
  return findings;
}
