import pg from 'pg';
import { ROUTE_TABLE } from '#bus';
import { fail, orElse, quotedNames, warn, type Finding } from './finding.js';
import { tableIn, TEMPLATE, type Site } from './site.js';
import type { Table } from './store.js';

const quoted = pg.escapeIdentifier;
const ALL = ['SELECT', 'INSERT', 'UPDATE', 'DELETE'];

const lacking = (tables: Table[], rights: string[]): string[] =>
  tables.filter((table) => !rights.every((r) => table.rights.includes(r))).map(({ name }) => name);

function* onOwnSchema({ lesSchema, server }: Site): Generator<Finding> {
  const role = quoted(server.role);
  if (!lesSchema) {
    if (server.mayCreateSchemas) return;
    const fix = `CREATE SCHEMA les AUTHORIZATION ${role};`;
    yield fail("Les's own schema does not exist, and this role may not create it.", fix);
    return;
  }
  const { tables, mayUse, mayCreate } = lesSchema;
  const owner = tables.find(({ ours }) => !ours)?.owner;
  if (!mayUse || (!mayCreate && !owner)) {
    const fix = `GRANT USAGE, CREATE ON SCHEMA les TO ${role};`;
    yield fail("This role may not use or extend Les's own schema.", fix);
  }
  if (!owner) return;
  const fix = `GRANT ${quoted(owner)} TO ${role};`;
  yield lacking(tables, ALL).length > 0
    ? fail(`Les's own tables belong to "${owner}", and this role may not write them.`, fix)
    : warn(`Les's own tables belong to "${owner}", so this role cannot upgrade them.`, fix);
}

/** What Les makes when it starts, unless it is there. */
function tablesToCreate({ bus, etls, busSchema }: Site): string[] {
  const needed = [TEMPLATE, ROUTE_TABLE, bus.statusQueue, bus.maintenanceQueue];
  return [...new Set([...needed, ...etls.map(({ queue }) => queue)])].filter(
    (name) => !tableIn(busSchema, name),
  );
}

function* onBusSchema(site: Site): Generator<Finding> {
  const { bus, busSchema, server, settings } = site;
  const [schema, role] = [quoted(bus.schema), quoted(server.role)];
  if (!busSchema) {
    if (server.mayCreateSchemas && !settings.observe) return;
    yield fail(`There is no schema ${schema}.`, "Give the queues' schema as --bus-schema.");
    return;
  }
  if (!busSchema.mayUse) {
    const fix = `GRANT USAGE ON SCHEMA ${schema} TO ${role};`;
    yield fail(`This role may not use the schema ${schema}.`, fix);
  }
  const absent = settings.observe || busSchema.mayCreate ? [] : tablesToCreate(site);
  if (absent.length > 0) {
    yield fail(
      `Les needs ${quotedNames(absent)}, and this role may not create tables in ${schema}.`,
      'If they go by other names here, set --status-queue, --maintenance-queue or --bus-schema. Otherwise:',
      `GRANT CREATE ON SCHEMA ${schema} TO ${role};`,
    );
  }
}

function* onQueues({ bus, busSchema, queues, server, settings }: Site): Generator<Finding> {
  const [schema, role] = [quoted(bus.schema), quoted(server.role)];
  const rights = settings.observe ? ['SELECT'] : ALL;
  const routes = tableIn(busSchema, ROUTE_TABLE);
  const closed = lacking(routes ? [...queues, routes] : queues, rights);
  if (closed.length > 0) {
    yield fail(
      `This role needs ${rights.join(', ')} on ${quotedNames(closed)}.`,
      `GRANT ${rights.join(', ')} ON ${closed.map((name) => bus.table(name)).join(', ')} TO ${role};`,
    );
  }
  for (const { name } of queues.filter(({ hidesRows }) => hidesRows)) {
    yield fail(
      `Row security on "${name}" may hide work, and a load could be called complete too early.`,
      `ALTER ROLE ${role} BYPASSRLS;`,
    );
  }
  const ungranted = queues.filter((queue) => !rights.every((r) => queue.byDefault.includes(r)));
  for (const owner of new Set(ungranted.map((queue) => queue.owner))) {
    yield warn(
      `No load will finish once "${owner}" makes a new queue, until this role has rights on it.`,
      `ALTER DEFAULT PRIVILEGES FOR ROLE ${quoted(owner)} IN SCHEMA ${schema} GRANT ${rights.join(', ')} ON TABLES TO ${role};`,
    );
  }
}

export function checkRights(site: Site): Finding[] {
  const findings = [...onOwnSchema(site), ...onBusSchema(site), ...onQueues(site)];
  return orElse(findings, `This role may ${site.settings.observe ? 'observe' : 'run Les'}.`);
}
