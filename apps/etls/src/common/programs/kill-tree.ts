import type * as childProcess from 'node:child_process';
import type * as fs from 'node:fs';

/**
 * Ends a program that leads a session of its own, and all that it started. The watchdog runs this
 * function's text, so it may use nothing but its arguments.
 */
export function killTree(
  pid: number,
  files: Pick<typeof fs, 'readdirSync' | 'readFileSync'>,
  programs: Pick<typeof childProcess, 'spawnSync'>,
): void {
  if (process.platform === 'win32') {
    const taskkill = `${process.env.SystemRoot}/System32/taskkill.exe`;
    return void programs.spawnSync(taskkill, ['/pid', `${pid}`, '/t', '/f'], { windowsHide: true });
  }
  // A descendant may have a group of its own, as under `timeout`, or even a session.
  const all: { id: number; parent: number; session: number }[] = [];
  for (const name of process.platform === 'linux' ? files.readdirSync('/proc') : []) {
    try {
      if (!/^\d+$/.test(name)) continue;
      const stat = files.readFileSync(`/proc/${name}/stat`, 'latin1');
      const [, parent, , session] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
      all.push({ id: Number(name), parent: Number(parent), session: Number(session) });
    } catch {
      // It ended while the list was read.
    }
  }
  const tree = new Set([pid]);
  for (const member of tree)
    for (const { id, parent, session } of all)
      if (parent === member || session === member) tree.add(id);
  for (const id of [-pid, ...[...tree].slice(1)]) {
    try {
      process.kill(id, 'SIGKILL');
    } catch {
      // It has ended already.
    }
  }
}
