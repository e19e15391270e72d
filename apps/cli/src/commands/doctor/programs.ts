import { spawnSync } from 'node:child_process';
import { dirname } from 'node:path';
import { findProgram, SEVEN_ZIP, SLEUTH_KIT } from '#etls';
import { ok, warn, type Finding } from './finding.js';

const install = (debian: string, homebrew: string): string[] => [
  `Debian or Ubuntu: apt-get install ${debian}`,
  `macOS: brew install ${homebrew}`,
  'Then start Les again, with the programs on its PATH.',
];

function saidBy(program: string, ...args: string[]): string {
  const { stdout, stderr, error } = spawnSync(program, args, { encoding: 'utf8', timeout: 10_000 });
  if (error) throw error;
  return stdout + stderr;
}

function checkSleuthKit(): Finding[] {
  const fix = install('sleuthkit', 'sleuthkit');
  const missing = SLEUTH_KIT.filter((names) => !findProgram(...names)).flat();
  if (missing.length > 0) {
    const what =
      missing.length < SLEUTH_KIT.length ? `lacks ${missing.join(', ')}` : 'was not found';
    return [warn(`The Sleuth Kit ${what}, so disk images stay unopened.`, ...fix)];
  }
  const fls = findProgram('fls')!;
  const said = saidBy(fls, '-V');
  const version = /Sleuth Kit ver (\S+)/.exec(said)?.[1];
  if (!version)
    return [warn(`${fls} does not run as the Sleuth Kit's fls: ${said.trim()}`, ...fix)];
  const findings = [ok(`The Sleuth Kit ${version} is in ${dirname(fls)}, and opens disk images.`)];
  if (!/^\s*ewf /m.test(saidBy(fls, '-i', 'list')))
    findings.push(warn('It was built without libewf, so it cannot open an E01.', ...fix));
  if (!findProgram('fiwalk')) {
    const text =
      'It lacks fiwalk, so small files are read slowly, and a deleted file whose blocks were reused is not reported.';
    findings.push(warn(text, ...fix));
  }
  return findings;
}

function checkSevenZip(): Finding {
  const path = findProgram(...SEVEN_ZIP);
  // Not RAR: Debian's free builds lack its codec.
  const formats = '7z, xz, bzip2, ISO, CAB and other archives';
  return path
    ? ok(`7-Zip is ${path}, and opens ${formats}.`)
    : warn(
        `7-Zip was not found, so ${formats} stay unopened.`,
        ...install('p7zip-full', 'sevenzip'),
      );
}

/** The programs with which Expand opens more, on this machine's PATH. */
export const checkPrograms = (): Finding[] => [...checkSleuthKit(), checkSevenZip()];
