import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { delimiter, dirname, isAbsolute, join } from 'node:path';
import type { Account } from './account.js';

/** A cluster's files open only in the major version that made them. */
export const MAJOR_VERSION = 18;

const PROGRAMS = ['initdb', 'postgres', 'pg_ctl'] as const;
export type Program = (typeof PROGRAMS)[number];

/** Debian keeps the server's programs off the PATH. */
const DEBIAN_FOLDER = `/usr/lib/postgresql/${MAJOR_VERSION}/bin`;

export const programIn = (folder: string, program: Program): string =>
  join(folder, program + (process.platform === 'win32' ? '.exe' : ''));

/** The dot leaves out a beta, whose files may differ from the release's. */
export const isOurVersion = (printed: string): boolean =>
  printed.includes(`(PostgreSQL) ${MAJOR_VERSION}.`);

function isUsable(folder: string, account?: Account): boolean {
  if (!PROGRAMS.every((program) => existsSync(programIn(folder, program)))) return false;
  const { stdout } = spawnSync(programIn(folder, 'postgres'), ['--version'], {
    ...account,
    encoding: 'utf8',
    timeout: 10_000,
    windowsHide: true,
  });
  return isOurVersion(String(stdout));
}

/** The programs' folder of a PostgreSQL on this machine that the account can run, if there is one. */
export function findInstalled(account?: Account): string | undefined {
  return (
    [...(process.env.PATH ?? '').split(delimiter), DEBIAN_FOLDER]
      // A relative entry would run a program from the working folder, which may be seized media.
      .filter(isAbsolute)
      .map((folder) => programIn(folder, 'postgres'))
      .filter(existsSync)
      .map((server) => dirname(realpathSync(server)))
      .find((folder) => isUsable(folder, account))
  );
}
