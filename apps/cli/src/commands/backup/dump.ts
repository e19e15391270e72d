/** A database that is not the embedded one is copied by PostgreSQL's own programs. */
import { spawn } from 'node:child_process';
import { parseUrl, type Sql } from '#bus';
import { findProgram } from '#etls';
import { withoutPassword } from '../../services/without-password.js';

export const DUMP = 'database.dump';

async function* run(
  program: string,
  url: string,
  args: string[],
  env = process.env,
): AsyncGenerator<Buffer> {
  // Windows would look in the current folder first.
  const path = findProgram(program);
  if (!path)
    throw new Error(`${program} is not on the PATH. It comes with PostgreSQL's client programs.`);
  // Every user of the machine can read a command line.
  const { password } = parseUrl(url);
  const child = spawn(path, ['--no-password', `--dbname=${withoutPassword(url)}`, ...args], {
    env: { ...env, ...(password === undefined ? {} : { PGPASSWORD: password }) },
    stdio: ['ignore', 'pipe', 'pipe'],
    windowsHide: true,
  });
  let said = '';
  child.stderr.on('data', (chunk) => (said = `${said}${chunk}`.slice(-2000)));
  const ended = new Promise<Error | number | null>((resolve) =>
    child.on('error', resolve).on('close', resolve),
  );
  try {
    yield* child.stdout;
    const outcome = await ended;
    if (outcome !== 0) throw new Error(`${program} failed: ${said.trim() || String(outcome)}`);
  } finally {
    child.kill();
  }
}

export async function encodingOf(sql: Sql): Promise<string> {
  const { rows } = await sql.query<{ name: string }>('SELECT getdatabaseencoding() AS name');
  return rows[0]!.name;
}

export function dumpOf(url: string): AsyncGenerator<Buffer> {
  return run('pg_dump', url, ['--format=custom', '--no-publications', '--no-subscriptions']);
}

export async function loadDump(url: string, file: string, env: NodeJS.ProcessEnv): Promise<void> {
  const flags = ['--single-transaction', '--no-owner', '--no-privileges', '--no-tablespaces'];
  for await (const chunk of run('pg_restore', url, [...flags, file], env))
    process.stdout.write(chunk);
}
