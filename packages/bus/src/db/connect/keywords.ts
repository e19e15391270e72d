import { ConnectionError } from './refusal.js';

interface Rule {
  /** The variable that libpq reads when the URL does not give the keyword. */
  variable?: string;
  /** The values that Les can honour. Without it, any. */
  only?: string[];
}

const TLS_VERSIONS = ['TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3'];
const SSL_MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'];
const SESSION_KINDS = ['any', 'read-write', 'read-only', 'primary', 'standby', 'prefer-standby'];

/** libpq's keywords, and then those of node-postgres and of Les. */
const RULES = {
  host: { variable: 'PGHOST' },
  hostaddr: { variable: 'PGHOSTADDR' },
  port: { variable: 'PGPORT' },
  dbname: { variable: 'PGDATABASE' },
  user: { variable: 'PGUSER' },
  password: { variable: 'PGPASSWORD' },
  passfile: { variable: 'PGPASSFILE' },
  service: { variable: 'PGSERVICE' },
  options: { variable: 'PGOPTIONS' },
  application_name: {},
  fallback_application_name: {},
  client_encoding: {},
  connect_timeout: { variable: 'PGCONNECT_TIMEOUT' },
  keepalives: {},
  keepalives_idle: {},
  keepalives_interval: {},
  keepalives_count: {},
  tcp_user_timeout: {},
  target_session_attrs: { variable: 'PGTARGETSESSIONATTRS', only: SESSION_KINDS },
  load_balance_hosts: { variable: 'PGLOADBALANCEHOSTS', only: ['disable', 'random'] },
  require_auth: { variable: 'PGREQUIREAUTH' },
  channel_binding: { variable: 'PGCHANNELBINDING', only: ['disable', 'prefer', 'require'] },
  sslmode: { variable: 'PGSSLMODE', only: [...SSL_MODES, 'no-verify'] },
  sslnegotiation: { variable: 'PGSSLNEGOTIATION', only: ['postgres', 'direct'] },
  sslrootcert: { variable: 'PGSSLROOTCERT' },
  sslcert: { variable: 'PGSSLCERT' },
  sslkey: { variable: 'PGSSLKEY' },
  sslpassword: {},
  sslcertmode: { variable: 'PGSSLCERTMODE', only: ['disable', 'allow'] },
  sslcrl: { variable: 'PGSSLCRL' },
  sslcrldir: { variable: 'PGSSLCRLDIR', only: [] },
  sslsni: { variable: 'PGSSLSNI' },
  sslcompression: {},
  sslkeylogfile: { only: [] },
  ssl_min_protocol_version: { variable: 'PGSSLMINPROTOCOLVERSION', only: TLS_VERSIONS },
  ssl_max_protocol_version: { variable: 'PGSSLMAXPROTOCOLVERSION', only: TLS_VERSIONS },
  min_protocol_version: { variable: 'PGMINPROTOCOLVERSION', only: ['3.0'] },
  max_protocol_version: {},
  gssencmode: { variable: 'PGGSSENCMODE', only: ['disable', 'prefer'] },
  gsslib: {},
  gssdelegation: {},
  krbsrvname: {},
  requirepeer: { variable: 'PGREQUIREPEER', only: [] },
  replication: { only: ['0', 'false', 'off', 'no'] },
  scram_client_key: { only: [] },
  scram_server_key: { only: [] },
  oauth_issuer: { only: [] },
  oauth_client_id: { only: [] },
  oauth_client_secret: { only: [] },
  oauth_scope: { only: [] },

  statement_timeout: {},
  lock_timeout: {},
  idle_in_transaction_session_timeout: {},
  query_timeout: {},
  uselibpqcompat: {},
  schema: {},
} satisfies Record<string, Rule>;

export type Keyword = keyof typeof RULES;
export type Keywords = Partial<Record<Keyword, string>>;

const EVERY_RULE = Object.entries(RULES) as [Keyword, Rule][];

export const isKeyword = (name: string): name is Keyword => Object.hasOwn(RULES, name);

export function keywordsInVariables(variables: NodeJS.ProcessEnv): Keywords {
  const found: Keywords = variables.PGREQUIRESSL === '1' ? { sslmode: 'require' } : {};
  for (const [keyword, { variable }] of EVERY_RULE)
    if (variable && variables[variable]) found[keyword] = variables[variable];
  return found;
}

/** Names a keyword for an error, with its variable, since the value may have come from either. */
export function nameOf(keyword: Keyword): string {
  const { variable }: Rule = RULES[keyword];
  return `${keyword} in the database's URL${variable ? ` (or ${variable})` : ''}`;
}

export function checkKeywords(keywords: Keywords): void {
  for (const [keyword, { only }] of EVERY_RULE) {
    const value = keywords[keyword];
    if (!value || !only || only.includes(value)) continue;
    throw new ConnectionError(
      only.length === 0
        ? `Les does not support ${nameOf(keyword)}`
        : `Les does not support "${value}" for ${nameOf(keyword)}, only ${only.join(', ')}`,
    );
  }
}
