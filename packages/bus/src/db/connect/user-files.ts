import { readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { isKeyword, nameOf, type Keywords } from './keywords.js';
import { ConnectionError } from './refusal.js';

const WINDOWS = process.platform === 'win32';

/** Where libpq looks for one of a user's files, given its names on Unix and on Windows. */
export function usualPath(unix: string, windows: string): string {
  return WINDOWS ? join(process.env.APPDATA ?? '', 'postgresql', windows) : join(homedir(), unix);
}

/** A file that is missing or out of reach is passed over, as libpq does. */
export function readIfThere(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return undefined;
  }
}

function sectionOf(text: string, service: string): Keywords | undefined {
  const lines = text.split('\n').map((line) => line.trim());
  const start = lines.indexOf(`[${service}]`);
  if (start < 0) return undefined;
  const found: Keywords = {};
  for (const line of lines.slice(start + 1)) {
    if (line.startsWith('[')) break;
    if (line === '' || line.startsWith('#')) continue;
    const [name = '', ...value] = line.split('=');
    if (!isKeyword(name) || value.length === 0)
      throw new ConnectionError(`The service "${service}" has a line that is not keyword=value`);
    found[name] ??= value.join('=');
  }
  return found;
}

/** The keywords of a section of pg_service.conf. */
export function readService(service: string, variables: NodeJS.ProcessEnv): Keywords {
  const files = [
    variables.PGSERVICEFILE || usualPath('.pg_service.conf', '.pg_service.conf'),
    join(variables.PGSYSCONFDIR || '/etc/postgresql-common', 'pg_service.conf'),
  ];
  for (const file of files) {
    const found = sectionOf(readIfThere(file) ?? '', service);
    if (found) return found;
  }
  throw new ConnectionError(
    `"${service}", the ${nameOf('service')}, is not defined in ${files.join(' or ')}`,
  );
}

const FIELD = String.raw`((?:\\.|[^:\\])*)`;
const PASSWORD_LINE = new RegExp(`^(?!#)${Array<string>(5).fill(FIELD).join(':')}`);

/** The first line of a password file that matches. A file that others may read is not used. */
export function readPassword(
  file: string | undefined,
  wanted: [host: string, port: string, database: string, user: string],
): string | undefined {
  const path = file || usualPath('.pgpass', 'pgpass.conf');
  const text = readIfThere(path);
  if (!text || (!WINDOWS && statSync(path).mode & 0o077)) return undefined;
  const plain = (field: string) => field.replace(/\\(.)/g, '$1');
  for (const line of text.split(/\r?\n/)) {
    const fields = PASSWORD_LINE.exec(line)?.slice(1);
    if (fields && wanted.every((value, n) => fields[n] === '*' || plain(fields[n]!) === value))
      return plain(fields[4]!);
  }
  return undefined;
}
