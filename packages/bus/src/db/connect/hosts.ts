import { userInfo } from 'node:os';
import {
  checkKeywords,
  keywordsInVariables,
  nameOf,
  type Keyword,
  type Keywords,
} from './keywords.js';
import { parseUrl } from './parse-url.js';
import { ConnectionError } from './refusal.js';
import { readService } from './user-files.js';

/** One server that a URL names, and how to sign in to it. */
export interface Host {
  /** Safe to show: it holds no password. */
  address: string;
  /** A host's name or address, a socket's folder, or empty for the local server. */
  name: string;
  /** Where to connect in place of looking the name up, or empty. */
  hostaddr: string;
  port: number;
  user: string;
  database: string;
  connectTimeoutMs: number | undefined;
  keepAliveMs: number | undefined;
  keywords: Keywords;
}

/** The URL that `les up` gives its own database. The user's PG variables describe some other one. */
const EMBEDDED = /^postgres:\/\/les:[0-9a-f]{48}@127\.0\.0\.1:\d+\/postgres$/;
const KEEP_ALIVE_S = 10;
const MAX_TIMER_MS = 2 ** 31 - 1;

function systemUser(variables: NodeJS.ProcessEnv): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under an id that has no name.
    if (variables.USER) return variables.USER;
    throw new ConnectionError(`Give a ${nameOf('user')}`);
  }
}

function wholeNumber(keywords: Keywords, keyword: Keyword): number | undefined {
  const value = keywords[keyword];
  if (!value) return undefined;
  if (/^\s*[-+]?\d+\s*$/.test(value)) return Number(value);
  throw new ConnectionError(`${nameOf(keyword)} must be a whole number`);
}

function portOf(given = ''): number {
  const port = /^\s*\d*\s*$/.test(given) ? Number(given || 5432) : 0;
  if (port >= 1 && port <= 65_535) return port;
  throw new ConnectionError(
    `The ${nameOf('port')} must be a number from 1 to 65535. In a password, write / as %2F`,
  );
}

/** The URL beats its service, which beats the variables. */
function keywordsOf(url: string, variables: NodeJS.ProcessEnv): Keywords {
  const given = parseUrl(url);
  const usual = EMBEDDED.test(url) ? { sslmode: 'disable' } : keywordsInVariables(variables);
  const { service } = { ...usual, ...given };
  const keywords = { ...usual, ...(service ? readService(service, variables) : {}), ...given };
  checkKeywords(keywords);
  return keywords;
}

/** Reads a URL as libpq does, and throws for one that cannot be honoured. */
export function hostsOf(url: string, variables = process.env): Host[] {
  const keywords = keywordsOf(url, variables);
  const listOf = (keyword: Keyword) => (keywords[keyword] ? keywords[keyword].split(',') : []);
  const [names, addresses, ports] = [listOf('host'), listOf('hostaddr'), listOf('port')];
  const count = addresses.length || names.length || 1;
  if (names.length > 0 && names.length !== count)
    throw new ConnectionError(`Give one ${nameOf('hostaddr')} for each host`);
  if (ports.length > 1 && ports.length !== count)
    throw new ConnectionError(`Give one ${nameOf('port')}, or one for each host`);

  const user = keywords.user || systemUser(variables);
  const timeout = wholeNumber(keywords, 'connect_timeout') ?? 0;
  const idle = Math.max(wholeNumber(keywords, 'keepalives_idle') ?? 0, 0) || KEEP_ALIVE_S;
  return Array.from({ length: count }, (_, n) => {
    const [name = '', hostaddr = ''] = [names[n], addresses[n]];
    const port = portOf(ports[n] ?? ports[0]);
    const shown = name || hostaddr || 'localhost';
    return {
      address: `${shown.includes(':') ? `[${shown}]` : shown}:${port}`,
      ...{ name, hostaddr, port, user, keywords },
      database: keywords.dbname || user,
      connectTimeoutMs: timeout > 0 ? Math.min(timeout * 1000, MAX_TIMER_MS) : undefined,
      keepAliveMs: wholeNumber(keywords, 'keepalives') === 0 ? undefined : idle * 1000,
    };
  });
}
