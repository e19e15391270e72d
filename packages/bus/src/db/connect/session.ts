import type pg from 'pg';

/** What a server says of a new connection. */
export interface Session {
  backend: number;
  encoding: string;
  standby: boolean;
  readOnly: boolean;
  settings: Record<string, string>;
}

interface Pin {
  value: string;
  /** Values that need no change. */
  fine: RegExp;
  /** PgBouncer keeps it for each client, whichever server connection that client is given. */
  followsClient?: true;
}

/** The settings that would change what Les's statements mean, or how their answers are read. */
const PINS: Record<string, Pin> = {
  DateStyle: { value: 'ISO', fine: /^ISO/, followsClient: true },
  standard_conforming_strings: { value: 'on', fine: /^on$/, followsClient: true },
  IntervalStyle: { value: 'postgres', fine: /^postgres$/ },
  bytea_output: { value: 'hex', fine: /^hex$/ },
  extra_float_digits: { value: '1', fine: /^[1-3]$/ },
  array_nulls: { value: 'on', fine: /^on$/ },
  transform_null_equals: { value: 'off', fine: /^off$/ },
  quote_all_identifiers: { value: 'off', fine: /^off$/ },
  default_transaction_isolation: { value: 'read committed', fine: /^read committed$/ },
};

const EACH_SETTING = Object.keys(PINS).map((name) => `'${name}', current_setting('${name}')`);

export async function readSession(client: pg.Client): Promise<Session> {
  const { rows } = await client.query<Session>(
    `SELECT pg_backend_pid() AS backend, current_setting('server_encoding') AS encoding,
            pg_is_in_recovery() AS standby,
            current_setting('transaction_read_only')::boolean AS "readOnly",
            json_build_object(${EACH_SETTING.join(', ')}) AS settings`,
  );
  return rows[0]!;
}

/**
 * The statements that put a session right. A pooler hands the session on to other programs, so what it
 * does not keep for each client is set in each transaction. Both are empty on a server's defaults.
 */
export function corrections(
  { settings, encoding }: Session,
  pooled: boolean,
): { once: string; eachTransaction: string } {
  const once = encoding === 'UTF8' ? [] : [`SET client_encoding = '${encoding}'`];
  const eachTransaction: string[] = [];
  for (const [name, { value, fine, followsClient }] of Object.entries(PINS)) {
    if (fine.test(settings[name]!)) continue;
    if (pooled && !followsClient) eachTransaction.push(`SET LOCAL ${name} = '${value}'`);
    else once.push(`SET ${name} = '${value}'`);
  }
  return { once: once.join('; '), eachTransaction: eachTransaction.join('; ') };
}

/** Throws, as for an outage, if the server is not at present what `target_session_attrs` asks for. */
export function checkKind({ standby, readOnly }: Session, wanted = 'any'): void {
  const fits: Record<string, boolean> = {
    'read-write': !readOnly,
    'read-only': readOnly,
    primary: !standby,
    standby,
  };
  if (fits[wanted] !== false) return;
  const is = standby ? 'a standby' : readOnly ? 'read-only' : 'a primary';
  throw new Error(`${is}, against target_session_attrs=${wanted}`);
}
