import type { Sql } from '#bus';

export interface Server {
  version: string;
  versionNumber: number;
  role: string;
  database: string;
  encoding: string;
  readOnly: boolean;
  mayCreateSchemas: boolean;
  /** Those of autovacuum and track_counts that are off. */
  switchedOff: string[];
  /** In all of the server's databases. Those kept for superusers are not among the allowed. */
  connections: { used: number; allowed: number };
}

export async function readServer(sql: Sql): Promise<Server> {
  const { rows } = await sql.query<Server>(
    `SELECT split_part(current_setting('server_version'), ' ', 1) AS version,
            current_setting('server_version_num')::integer AS "versionNumber",
            current_user AS role, current_database() AS database,
            current_setting('server_encoding') AS encoding,
            current_setting('transaction_read_only')::boolean AS "readOnly",
            has_database_privilege(current_database(), 'CREATE') AS "mayCreateSchemas",
            ARRAY(SELECT name FROM unnest(ARRAY['autovacuum', 'track_counts']) AS name
                  WHERE NOT current_setting(name)::boolean) AS "switchedOff",
            json_build_object('used', (SELECT sum(numbackends) FROM pg_stat_database),
              'allowed', current_setting('max_connections')::integer
                - current_setting('superuser_reserved_connections')::integer) AS connections`,
  );
  return rows[0]!;
}

export interface Table {
  name: string;
  owner: string;
  /** Whether this role may alter it. */
  ours: boolean;
  /** Those of SELECT, INSERT, UPDATE and DELETE that this role has. */
  rights: string[];
  /** The rights that this role will have on the next table that its owner makes. */
  byDefault: string[];
  hidesRows: boolean;
  /** A publication has its updates or deletes, and it has no replica identity, so those are refused. */
  lacksIdentity: boolean;
  tapped: boolean;
  /** `required`: an insert that does not name it fails. */
  columns: Record<string, { type: string; required: boolean }>;
  /** The first column of each index that can be used. */
  indexedBy: string[];
}

export interface Schema {
  name: string;
  mayUse: boolean;
  mayCreate: boolean;
  tables: Table[];
}

export async function readSchema(sql: Sql, name: string): Promise<Schema | undefined> {
  const { rows } = await sql.query<{ oid: number; mayUse: boolean; mayCreate: boolean }>(
    `SELECT oid, has_schema_privilege(oid, 'USAGE') AS "mayUse",
            has_schema_privilege(oid, 'CREATE') AS "mayCreate"
     FROM pg_namespace WHERE nspname = $1`,
    [name],
  );
  if (!rows[0]) return undefined;
  const { oid, ...rights } = rows[0];
  const { rows: tables } = await sql.query<Table>(
    `SELECT relname AS name, pg_get_userbyid(relowner) AS owner, pg_has_role(relowner, 'USAGE') AS ours,
            ARRAY(SELECT r FROM unnest($2::text[]) AS r WHERE has_table_privilege(c.oid, r)) AS rights,
            CASE WHEN pg_has_role(relowner, 'USAGE') THEN $2 ELSE ARRAY(
              SELECT privilege_type FROM pg_default_acl, aclexplode(defaclacl)
              WHERE defaclrole = relowner AND defaclnamespace IN (0, $1) AND defaclobjtype = 'r'
                AND CASE grantee WHEN 0 THEN true ELSE pg_has_role(grantee, 'USAGE') END
            ) END AS "byDefault",
            row_security_active(c.oid) AS "hidesRows",
            relkind = 'r' AND relreplident <> 'f' AND NOT EXISTS (
              SELECT FROM pg_index WHERE indrelid = c.oid
                AND (indisreplident OR indisprimary AND relreplident = 'd'))
            AND relname IN (SELECT tablename FROM pg_publication_tables JOIN pg_publication USING (pubname)
                            WHERE schemaname = $3 AND (pubupdate OR pubdelete)) AS "lacksIdentity",
            EXISTS (SELECT FROM pg_trigger WHERE tgrelid = c.oid AND tgname = 'les_tap'
                      AND tgenabled IN ('O', 'A')) AS tapped,
            (SELECT coalesce(json_object_agg(attname, json_build_object(
                      'type', format_type(atttypid, NULL),
                      'required', attnotnull AND NOT atthasdef AND attidentity = '')), '{}')
             FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped) AS columns,
            ARRAY(SELECT attname::text FROM pg_index JOIN pg_attribute
                    ON attrelid = indrelid AND attnum = indkey[0]
                  WHERE indrelid = c.oid AND indisvalid) AS "indexedBy"
     FROM pg_class c WHERE relnamespace = $1 AND relkind IN ('r', 'p') AND NOT relispartition
     ORDER BY 1`,
    [oid, ['SELECT', 'INSERT', 'UPDATE', 'DELETE'], name],
  );
  return { name, ...rights, tables };
}

/** Whether a Les node that takes status rows holds the lease. */
export async function isLesLeading(sql: Sql): Promise<boolean> {
  const { rowCount } = await sql.query(
    'SELECT FROM les.lease WHERE expires_at > now() AND NOT observing',
  );
  return rowCount > 0;
}

export interface Traffic {
  inserted: number;
  updated: number;
  deleted: number;
  /** Some of the rows that are there. */
  ids: string[];
  held: boolean;
  /** Other programs whose latest statement, if we may see it, takes rows from the table. */
  takers: string[];
}

/** `table` is quoted for SQL; `name` is its bare name. */
export async function readTraffic(
  sql: Sql,
  table: string,
  name: string,
  among?: string[],
): Promise<Traffic> {
  const word = name.replace(/\W/g, '\\$&');
  const { rows } = await sql.query<Traffic>(
    `SELECT pg_stat_get_tuples_inserted($1::regclass)::float8 AS inserted,
            pg_stat_get_tuples_updated($1::regclass)::float8 AS updated,
            pg_stat_get_tuples_deleted($1::regclass)::float8 AS deleted,
            ARRAY(SELECT "QueueItemID" FROM ${table}
                  WHERE $2::uuid[] IS NULL OR "QueueItemID" = ANY($2) LIMIT 1000) AS ids,
            EXISTS (SELECT FROM ${table} WHERE NOT "QueueItemAvailable") AS held,
            ARRAY(SELECT concat_ws(' ', usename, nullif(application_name, ''), 'at', host(client_addr))
                  FROM pg_stat_activity
                  WHERE datname = current_database() AND application_name !~ '^les\\M' AND query ~* $3
            ) AS takers`,
    [table, among, `(DELETE\\s+FROM|UPDATE)\\s+(\\S+\\.)?"?${word}"?(\\s|;|$)`],
  );
  return rows[0]!;
}

/** Each depot that holds contents, and how long its file must be. */
export async function readDepots(sql: Sql): Promise<{ path: string; needed: number }[]> {
  const { rows } = await sql.query<{ path: string; needed: number }>(
    `SELECT path, needed::float8 FROM les.depot d, LATERAL (
       SELECT depot_offset + size AS needed FROM les.content
       WHERE depot_id = d.id AND size > 0 ORDER BY depot_offset DESC LIMIT 1) last
     ORDER BY path`,
  );
  return rows;
}
