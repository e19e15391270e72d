import { randomUUID } from 'node:crypto';
import pg from 'pg';
import {
  createCodec,
  NIL_GUID,
  QUEUE_COLUMNS,
  statusMessage,
} from '../../packages/codec/src/index.js';

const codec = createCodec();
const COLUMNS = QUEUE_COLUMNS.filter((name) => name !== 'QueueItemID')
  .map(pg.escapeIdentifier)
  .join(', ');

/** The bus as someone else's ETL sees it: tables, written with plain INSERTs. */
export function busAt(databaseUrl: string) {
  const pool = new pg.Pool({ connectionString: databaseUrl, allowExitOnIdle: true }).on(
    'error',
    () => {},
  );
  const sql = async (text: string, values: unknown[] = []) => (await pool.query(text, values)).rows;

  function insert(queue: string, rows: object[]) {
    const table = pg.escapeIdentifier(queue);
    const json = JSON.stringify(
      rows.map((row) => ({ QueueItemAvailable: true, ...row })),
      (_, value) => (typeof value === 'bigint' ? String(value) : value),
    );
    return sql(
      `INSERT INTO ${table} (${COLUMNS}) SELECT ${COLUMNS} FROM json_populate_recordset(NULL::${table}, $1)`,
      [json],
    );
  }

  return {
    sql,
    insert,
    close: () => pool.end(),
    rowsOf: (queue: string) => sql(`SELECT * FROM ${pg.escapeIdentifier(queue)}`),
    createQueue: (name: string) =>
      sql(`CREATE TABLE ${pg.escapeIdentifier(name)} (LIKE les INCLUDING ALL)`),
    /** Sends status messages. Each is a progress report unless it names another signal. */
    report: (...reports: object[]) =>
      insert(
        'les',
        reports.map((fields) => codec.encodeRow(statusMessage({ signal: 'progress', ...fields }))),
      ),
  };
}

/** The fields of a process that is busy on a media of its own. */
export function newProcess(fields: object = {}) {
  return {
    etlId: randomUUID(),
    mediaId: randomUUID(),
    pid: 4242,
    stage: 2,
    name: 'Thumbnail',
    ...fields,
  };
}

/** The row of a file message, with these columns changed. */
export function fileRow(columns: object = {}) {
  return {
    Priority: 1000,
    RouteID: 1,
    FileID: `0${randomUUID().slice(1)}`,
    ParentID: NIL_GUID,
    MediaID: NIL_GUID,
    DepotID: randomUUID(),
    Offset: 65_536,
    Length: 5,
    MD5: '5d41402abc4b2a76b9719d911017c592',
    Signature: 0,
    Type: 1000,
    DepotFilename: 'depots/one.depot',
    "Don't Route": false,
    ...columns,
  };
}
