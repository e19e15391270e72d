import { readRoutes, ROUTE_TABLE } from '#bus';
import { QUEUE_COLUMNS } from '#codec';
import { fail, orElse, quotedNames, warn, type Finding } from './finding.js';
import { canRead, missingColumns, tableIn, TEMPLATE, type Site } from './site.js';
import type { Table } from './store.js';

const TEXT = ['text', 'character varying', 'character'];

/** The types that each column may have. A 64-bit column must be exactly that, or it loses bits. */
const QUEUE_TYPES: Record<(typeof QUEUE_COLUMNS)[number], string[]> = {
  QueueItemID: ['uuid'],
  QueueItemAvailable: ['boolean'],
  Priority: ['integer'],
  RouteID: ['integer'],
  FileID: ['uuid'],
  ParentID: ['uuid'],
  MediaID: ['uuid'],
  DepotID: ['uuid'],
  Offset: ['bigint'],
  Length: ['bigint'],
  MD5: TEXT,
  Signature: ['integer'],
  Type: ['smallint'],
  Types: ['smallint[]'],
  DepotFilename: TEXT,
  "Don't Route": ['boolean'],
  'File Contents': TEXT,
};

const ROUTE_TYPES = {
  LoadConfigurationID: ['integer'],
  FileTypeID: ['smallint', 'integer'],
  ETLQueueName: TEXT,
};

function* shapeOf({ name, columns }: Table, types: Record<string, string[]>): Generator<Finding> {
  for (const [column, { type, required }] of Object.entries(columns)) {
    const allowed = Object.hasOwn(types, column) ? types[column] : undefined;
    if (allowed && !allowed.includes(type)) {
      yield fail(`"${name}"."${column}" is ${type}.`, `Change its type to ${allowed[0]}.`);
    } else if (!allowed && required) {
      const text = `Les cannot add rows to "${name}", whose extra column "${column}" needs a value.`;
      yield warn(text, 'Give the column a default.');
    }
  }
}

function* nearMisses({ bus, busSchema, queues }: Site): Generator<Finding> {
  for (const table of busSchema?.tables ?? []) {
    if (table.name === TEMPLATE || queues.includes(table)) continue;
    const named = table.name === bus.statusQueue || table.name === bus.maintenanceQueue;
    if (!named && !table.columns.QueueItemID) continue;
    yield fail(
      `"${table.name}" lacks ${quotedNames(missingColumns(table))}, so Les does not see the work in it.`,
      'Add the columns of the queue template, or move the table out of the schema.',
    );
  }
}

async function* routes({ bus, busSchema, queues }: Site): AsyncGenerator<Finding> {
  const table = tableIn(busSchema, ROUTE_TABLE);
  if (!table) return;
  const missing = Object.keys(ROUTE_TYPES).filter((name) => !table.columns[name]);
  if (missing.length > 0) {
    yield fail(`"${ROUTE_TABLE}" lacks ${quotedNames(missing)}.`, 'Add the missing columns.');
    return;
  }
  yield* shapeOf(table, ROUTE_TYPES);
  if (!canRead(busSchema, ROUTE_TABLE)) return;
  const targets = new Set((await readRoutes(bus, bus.db)).map(({ queue }) => queue));
  for (const { name } of queues) targets.delete(name);
  if (targets.size === 0) return;
  const text = `Routes lead to ${quotedNames([...targets])}, and there is no such queue.`;
  yield warn(text, 'Start the ETL that makes the queue, or delete the route.');
}

function* publishedWithoutIdentity({ bus, busSchema, queues }: Site): Generator<Finding> {
  for (const table of [...queues, tableIn(busSchema, ROUTE_TABLE)]) {
    if (!table?.lacksIdentity) continue;
    yield (table.name === ROUTE_TABLE ? warn : fail)(
      `"${table.name}" is in a publication and has no key, so PostgreSQL lets nobody change or delete its rows.`,
      `ALTER TABLE ${bus.table(table.name)} REPLICA IDENTITY FULL;`,
    );
  }
}

export async function checkQueues(site: Site): Promise<Finding[]> {
  const { bus, busSchema, queues, settings } = site;
  const findings = [
    ...nearMisses(site),
    ...publishedWithoutIdentity(site),
    ...queues.flatMap((queue) => [...shapeOf(queue, QUEUE_TYPES)]),
  ];
  for await (const finding of routes(site)) findings.push(finding);
  if (!tableIn(busSchema, bus.statusQueue) && (queues.length > 0 || settings.observe)) {
    findings.push(
      (settings.observe ? fail : warn)(
        `There is no status queue "${bus.statusQueue}", so Les would hear from no ETL that is here.`,
        'Give the queue that the ETLs report to as --status-queue.',
      ),
    );
  }
  const text = queues.length
    ? `Queues with the template's columns: ${queues.length}.`
    : 'There are none yet. Les makes those that it needs.';
  return orElse(findings, text);
}
