import pg from 'pg';
import { listQueues, type Bus, type Sql } from '#bus';
import { fail, quotedNames, warn, type Finding } from './finding.js';
import type { Server } from './store.js';

const HARM: Record<string, string> = {
  fsync: 'a power cut can lose finished work, or ruin the database',
  synchronous_commit: 'a crash can lose work that was reported as saved',
  full_page_writes: 'a power cut can ruin the database, unless its file system never tears a page',
};

/** Those that are off in this session, each with where PostgreSQL says that it was set. */
async function readSwitchedOff(sql: Sql) {
  const { rows } = await sql.query<{ name: string; source: string }>(
    "SELECT name, source FROM pg_settings WHERE name = ANY($1) AND setting = 'off' ORDER BY name",
    [Object.keys(HARM)],
  );
  return rows;
}

/** An ETL may sign in as any of these. */
async function readRolesThatDoNotWait(sql: Sql): Promise<string[]> {
  const { rows } = await sql.query<{ name: string }>(
    `SELECT name FROM (
       SELECT DISTINCT ON (r.rolname) r.rolname AS name, setting
       FROM pg_roles r JOIN pg_db_role_setting s ON s.setrole IN (r.oid, 0)
            JOIN pg_database d ON d.datname = current_database() AND s.setdatabase IN (d.oid, 0),
            unnest(s.setconfig) AS setting
       WHERE r.rolcanlogin AND r.rolname <> session_user AND setting LIKE 'synchronous_commit=%'
         AND has_database_privilege(r.oid, d.oid, 'CONNECT')
       ORDER BY r.rolname, s.setrole = 0, s.setdatabase = 0) strongest
     WHERE setting ~* '=(off|false|no|0)$'`,
  );
  return rows.map(({ name }) => name);
}

async function readUnloggedQueues(bus: Bus): Promise<string[]> {
  const { rows } = await bus.db.query<{ name: string }>(
    "SELECT relname AS name FROM pg_class WHERE relpersistence = 'u' AND relkind = 'r' AND relnamespace = to_regnamespace(quote_ident($1))",
    [bus.schema],
  );
  return listQueues(
    bus,
    bus.db,
    rows.map(({ name }) => name),
  );
}

function fixFor(name: string, source: string, server: Server): string {
  const [role, database] = [server.role, server.database].map(pg.escapeIdentifier);
  const fixes: Record<string, string> = {
    database: `ALTER DATABASE ${database} SET ${name} = on;`,
    user: `ALTER ROLE ${role} SET ${name} = on;`,
    'database user': `ALTER ROLE ${role} IN DATABASE ${database} SET ${name} = on;`,
    global: `ALTER ROLE ALL SET ${name} = on;`,
    client: `Take ${name} out of the URL's options, or out of PGOPTIONS.`,
    'command line': `Take ${name} off the server's command line.`,
  };
  return fixes[source] ?? `Set ${name} = on in postgresql.conf.`;
}

/** Whether what was committed survives a crash. */
export async function checkDurability(bus: Bus, server: Server): Promise<Finding[]> {
  const off = await readSwitchedOff(bus.db);
  const findings = off.map(({ name, source }) =>
    (name === 'full_page_writes' ? warn : fail)(
      `${name} is off, so ${HARM[name]}.`,
      fixFor(name, source, server),
    ),
  );
  const roles = await readRolesThatDoNotWait(bus.db);
  if (roles.length > 0 && !off.some(({ name }) => name === 'synchronous_commit')) {
    findings.push(
      warn(
        `synchronous_commit is off for ${quotedNames(roles)}, so a crash can lose what an ETL sends under such a role.`,
        'For each role that an ETL uses, set synchronous_commit = on with ALTER ROLE.',
      ),
    );
  }
  const unlogged = await readUnloggedQueues(bus);
  if (unlogged.length > 0) {
    findings.push(
      fail(
        `A crash empties an unlogged queue: ${quotedNames(unlogged)}.`,
        ...unlogged.map((queue) => `ALTER TABLE ${bus.table(queue)} SET LOGGED;`),
      ),
    );
  }
  return findings;
}
