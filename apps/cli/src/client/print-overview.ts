import { plural } from '#base';
import { GROUNDS, type Media, type Status } from '#contract';
import { printLine, printTable } from '../process/terminal.js';
import type { Overview } from './overview.js';
import { countsOf, isFinished, progressOf, timeLeft } from './progress.js';

/** With these, the whole summary fits a terminal of 24 lines. */
const MOST_CONCERNS = 6;
const MOST_MEDIA = 8;

function roleOf({ observe, replay, leader, leaderNode }: Status): string {
  if (replay) return 'replaying';
  if (observe) return 'observing';
  if (leader) return 'the leader';
  return leaderNode ? `following ${leaderNode}` : 'with no leader';
}

function printSection(heads: string[], rows: (string | number)[][], ifEmpty: string): void {
  printLine();
  if (rows.length > 0) printTable([heads, ...rows]);
  else printLine(ifEmpty);
}

/** What needs a person, the worst first. A stalled load speaks for itself, in place of its alert. */
function concernsOf({ status, media, alerts }: Overview): string[] {
  const waiting = alerts
    .filter(
      (alert) => !alert.acknowledgedAt && !alert.silencedUntil && alert.kind !== 'load-stalled',
    )
    .sort((a, b) => Number(b.severity === 'critical') - Number(a.severity === 'critical'));
  const concerns = [
    ...media.filter(({ state }) => state === 'stalled').map(progressOf),
    ...waiting.map(({ title }) => title),
  ];
  if (status.deadLetters > 0) concerns.push(`Dead letters: ${status.deadLetters}`);
  return concerns;
}

function printMedia(media: Media[]): void {
  printSection(
    ['MEDIA', 'STATE', 'GROUNDS', 'STAGE', 'DONE', 'MESSAGES', 'LEFT', 'ID'],
    media.map((item) => [
      item.name,
      item.paused ? 'paused' : item.state,
      item.proof ? GROUNDS[item.proof.basis].toLowerCase() : '',
      item.stage,
      `${Math.floor(item.percent)}%`,
      countsOf(item),
      timeLeft(item),
      item.id,
    ]),
    'No media yet. Load one with "les load PATH".',
  );
}

function printEveryRow({ media, etls, queues }: Overview): void {
  printMedia(media);
  printSection(
    ['ETL', 'PID', 'STATE', 'MEDIA'],
    etls
      .filter(({ state }) => state !== 'gone')
      .map(({ name, etlId, pid, state, mediaName }) => [
        name || etlId,
        pid,
        state,
        state === 'idle' ? '' : (mediaName ?? ''),
      ]),
    'No ETL is running.',
  );
  printSection(
    ['QUEUE', 'WAITING', 'IN FLIGHT', ''],
    queues.map(({ name, waiting, inFlight, estimated, paused, unreadable }) => [
      name,
      unreadable ? 'unreadable' : `${estimated ? '~' : ''}${waiting}`,
      unreadable ? '' : inFlight,
      paused ? 'paused' : '',
    ]),
    'No queue has been measured yet.',
  );
}

function printSummary({ status, media, queues }: Overview): void {
  const rank = (item: Media): number => (item.state === 'stalled' ? 0 : isFinished(item) ? 2 : 1);
  const shown = media.toSorted((a, b) => rank(a) - rank(b)).slice(0, MOST_MEDIA);
  printMedia(shown.map((item) => ({ ...item, id: item.id.slice(0, 8) })));
  const { loading, paused, stalled, complete, completeWithErrors } = status.media;
  const { busy, idle, timedOut } = status.etls;
  const work = queues.filter(({ role }) => role === 'work').sort((a, b) => b.waiting - a.waiting);
  const waiting = work.reduce((sum, queue) => sum + queue.waiting, 0);
  const about = work.some(({ estimated }) => estimated) ? 'about ' : '';
  printLine();
  printLine(
    `Loads: ${loading - paused} loading, ${paused > 0 ? `${paused} paused, ` : ''}${stalled} stalled, ${complete} complete, ${completeWithErrors} with errors`,
  );
  printLine(`Processes: ${busy} busy, ${idle} idle, ${timedOut} timed out`);
  printLine(
    `Queues: ${about}${plural(waiting, 'message')} waiting${waiting > 0 ? `, most in “${work[0]!.name}”` : ''}`,
  );
  printLine('"les status --all" lists every load, process and queue.');
}

export function printOverview(url: string, overview: Overview, all: boolean): void {
  const { status } = overview;
  printLine(
    `Les ${status.version} at ${url}, ${roleOf(status)}${status.verbose ? ', verbose' : ''}`,
  );
  if (status.databaseError) return;
  const concerns = concernsOf(overview);
  const shown =
    all || concerns.length <= MOST_CONCERNS ? concerns : concerns.slice(0, MOST_CONCERNS - 1);
  printLine(concerns.length > 0 ? 'Needs you:' : 'Nothing needs you.');
  for (const concern of shown) printLine(`  ${concern}`);
  if (shown.length < concerns.length) printLine(`  and ${concerns.length - shown.length} more`);
  (all ? printEveryRow : printSummary)(overview);
}
