import { delimiter } from 'node:path';
import envPaths from 'env-paths';
import { DEFAULT_FILE_TYPES } from '#codec';
import { listOf, mapOf, objectOf } from './collections.js';
import { commands } from './commands.js';
import { byEtl, MOST_PROCESSES } from './etl-names.js';
import { publicUrl } from './public-url.js';
import { secondBuses } from './second-buses.js';
import { size } from './size.js';
import * as is from './values.js';
import { webhooks } from './webhooks.js';

/** The key `etlTimeout` has the flag `--etl-timeout` and the variable `LES_ETL_TIMEOUT`. */
export interface Setting<T = unknown> {
  type: is.ValueType<T>;
  about: string;
  fallback: T;
}

function setting<T>(type: is.ValueType<T>, fallback: NoInfer<T>, about: string): Setting<T> {
  return { type, fallback, about };
}

function optional<T>(type: is.ValueType<T>, about: string): Setting<T | undefined> {
  return { type, fallback: undefined, about };
}

const sqlName = is.text('name', 'a name of 1 to 63 characters', /^[^\0]{1,63}$/u);
const fileType = is.wholeNumber(0, 65_535);
const routeId = is.wholeNumber(0, 2 ** 31 - 1);
const counts = is.oneOf('auto', 'total', 'delta', 'lifetime', 'none');
const timeout = is.duration(100);

interface DeclaredEtl {
  name: string;
  queue: string;
  stage: number;
  mode: 'streaming' | 'linear';
  fileTypes: number[];
  routeId?: number;
  hours?: string;
}

const declaredEtl = objectOf<DeclaredEtl>(
  {
    name: is.text('name'),
    queue: sqlName,
    stage: is.wholeNumber(1, 255),
    mode: is.oneOf('streaming', 'linear'),
    fileTypes: listOf(fileType),
    routeId,
    hours: is.hours,
  },
  { mode: 'streaming', fileTypes: [], routeId: undefined, hours: undefined },
);

// prettier-ignore
export const SETTINGS = {
  config: optional(is.path, 'the settings file (default: settings.json in the data folder)'),
  dataDir: setting(is.path, envPaths('les', { suffix: '' }).data, 'where Les keeps its data'),
  depotDir: optional(is.path, 'where depots are written (default: depots in the data folder)'),
  logLevel: setting({ ...is.oneOf('debug', 'info', 'warn', 'error', 'silent'), placeholder: 'level' }, 'info', 'debug, info, warn, error or silent'),
  logFormat: setting(is.oneOf('text', 'json'), 'text', 'the form of each line of the log'),

  port: setting(is.wholeNumber(0, 65_535), 7440, 'the port to listen on; 0 picks a free one'),
  host: setting(is.text('address'), '127.0.0.1', 'the address to listen on'),
  basePath: setting(is.text('path', 'a path such as /tools/les', /^(\/[\w.~-]+)*\/?$/), '/', 'the path under which a proxy serves Les'),
  mediaFolders: setting(listOf(is.path, delimiter), [], 'a folder that operators may load from'),
  readOnly: setting(is.onOrOff, false, 'refuse every action, from anyone; Les still monitors'),
  tlsCert: optional(is.path, 'serve HTTPS with this PEM certificate, followed by its chain'),
  tlsKey: optional(is.path, "the certificate's PEM private key (default: in the certificate's file)"),
  trustedProxies: setting(listOf(is.subnet), [], 'a proxy whose X-Forwarded headers are believed'),
  userHeader: optional(is.text('header', 'the name of a header, such as X-Forwarded-User', /^(?!(authorization|cookie|host|origin)$)[\w-]{1,100}$/i), 'the header in which a trusted proxy names the user'),
  signInLifetime: setting(is.duration(60_000), 12 * 3_600_000, 'how long a sign-in with a password or a link lasts'),
  auditRetention: setting(is.duration(86_400_000), 3650 * 86_400_000, 'how long the audit log keeps an entry'),
  url: optional(is.url('http', 'https'), 'the address of Les (default: the one using the data folder)'),
  token: optional(is.secret, "the administrator's or an API token (default: the one in the data folder)"),

  databaseUrl: optional(is.url('postgres', 'postgresql'), 'the bus (default: that of a running "les up")'),
  busSchema: setting(sqlName, 'public', 'the schema that holds the queues'),
  statusQueue: setting(sqlName, 'les', 'the queue of status messages'),
  maintenanceQueue: setting(sqlName, 'maintenance', 'the queue of maintenance messages'),
  routeId: setting(routeId, 0, 'the load configuration whose routes are used'),
  fileTypes: setting(mapOf(fileType, Object.keys(DEFAULT_FILE_TYPES)), {}, 'the type number of a control message'),
  guidOrder: setting(is.oneOf('windows', 'rfc'), 'windows', 'the byte order of GUIDs in binary structures'),

  observe: setting(is.onOrOff, false, 'watch beside another monitor, taking and advancing nothing'),
  etlTimeout: setting(timeout, 120_000, 'how long a busy ETL may be silent'),
  etlTimeouts: setting(mapOf(timeout), {}, 'the timeout of one ETL, by name'),
  settle: setting(is.duration(0), 2000, 'how long a stage must be quiet before it counts as done'),
  finishStalledAfter: optional(is.duration(), 'finish a load, with errors, once stalled for this long'),
  unopenedTypes: setting(listOf(is.text('type')), [], 'a type of container that loads leave closed, such as iso'),
  counts: setting(counts, 'auto', 'how ETLs not built on the kit report Sent and Received'),
  countsByEtl: setting(mapOf(counts), {}, 'how one ETL reports them, by name'),
  etls: setting(listOf(declaredEtl, '\n'), [], 'an ETL that loads need and that is not built on the kit'),
  builtInEtls: setting(is.onOrOff, false, 'loads need the built-in ETLs, even before each has first started'),
  namesUrl: optional(is.url('postgres', 'postgresql'), 'a second database, only read, with the names of media and types, and routes'),
  namesQuery: optional(is.text('sql'), 'gives each GUID and name there (default: SELECT "ID", "Name" FROM "Media")'),
  buses: setting(secondBuses, {}, 'a second bus that bridges may lead to'),
  commands: setting(commands, [], 'a program to run as an ETL: {name, stage, fileTypes, run}'),
  processes: setting(byEtl(is.wholeNumber(0, MOST_PROCESSES)), {}, 'how many processes of an ETL to run, by name or module path (default: 1 of each, and more of the busiest on 4 cores or more)'),

  expandDepth: setting(is.wholeNumber(1, 100), 10, 'the most archives that a file may lie within'),
  expandRatio: setting(is.wholeNumber(1, 10 ** 9), 1100, 'how many times its own size an archive may expand to'),
  expandMebibytes: setting(is.wholeNumber(1, 2 ** 30), 65_536, 'what an archive may expand to, in units of 2^20 bytes'),

  webhooks: setting(webhooks, [], 'where to send alerts'),
  publicUrl: optional(publicUrl, 'where people open the dashboard, for links in alerts (default: the address that Les listens on)'),
  lowSpace: optional(size, 'the free space for depots below which an alert is raised (default: 5% of the disk, at most 50GB)'),
  alertAfter: setting(is.duration(5000), 30_000, 'how long the database must be unreachable, or no node lead, before that is an alert'),
};

export type SettingKey = keyof typeof SETTINGS;
export type Settings = { [K in SettingKey]: (typeof SETTINGS)[K]['fallback'] } & {
  /** Where each came from, for the Settings page. */
  sources?: Record<SettingKey, string>;
};

export const SETTING_KEYS = Object.keys(SETTINGS) as SettingKey[];

const kebab = (key: string) => key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
export const flagOf = (key: SettingKey): string => `--${kebab(key)}`;
export const variableOf = (key: SettingKey): string =>
  `LES_${kebab(key).replaceAll('-', '_').toUpperCase()}`;
