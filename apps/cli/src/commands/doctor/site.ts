import type { Bus, EtlDeclaration } from '#bus';
import { QUEUE_COLUMNS } from '#codec';
import { neededEtls } from '../../services/find-etl.js';
import type { Settings } from '../../settings/index.js';
import { readSchema, type Schema, type Server, type Table } from './store.js';

export const TEMPLATE = 'queue template';

/** What the checks of a database work from. A schema that does not exist is undefined. */
export interface Site {
  bus: Bus;
  settings: Settings;
  server: Server;
  busSchema: Schema | undefined;
  lesSchema: Schema | undefined;
  queues: Table[];
  /** Those that Les registers when it starts. */
  etls: EtlDeclaration[];
}

export const missingColumns = ({ columns }: Table): string[] =>
  QUEUE_COLUMNS.filter((name) => !columns[name]);

export const tableIn = (schema: Schema | undefined, name: string): Table | undefined =>
  schema?.tables.find((table) => table.name === name);

export const canRead = (schema: Schema | undefined, name: string): boolean =>
  Boolean(schema?.mayUse && tableIn(schema, name)?.rights.includes('SELECT'));

export async function readSite(bus: Bus, settings: Settings, server: Server): Promise<Site> {
  const busSchema = await readSchema(bus.db, bus.schema);
  const queues = (busSchema?.tables ?? []).filter(
    (table) => table.name !== TEMPLATE && missingColumns(table).length === 0,
  );
  const etls = [...settings.etls, ...(await neededEtls(settings))];
  const lesSchema = await readSchema(bus.db, 'les');
  return { bus, settings, server, busSchema, lesSchema, queues, etls };
}
