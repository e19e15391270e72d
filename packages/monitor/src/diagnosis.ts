import { plural } from '#base';
import { currentAudit } from './audit.js';
import { bottleneckOf, postponedOf, type Backlog } from './backlog.js';
import { findShortfall, restsOnQueues } from './books.js';
import { isAccountedFor, isLooping, quietNeededMs } from './completion.js';
import { openMessages } from './media.js';
import type { ProcessGroups } from './process-groups.js';
import { mediaInHand } from './processes.js';
import type { Diagnosis, Media, State } from './state.js';
import { unreadableDiagnosis, unreadableMs } from './unreadable.js';
import { duration, processName } from './wording.js';

const SLOW_FILE_MS = 10_000;

export interface LoadFacts {
  state: State;
  groups: ProcessGroups;
  media: Media;
  backlogs: Backlog[];
}

function say(
  code: string,
  text: string,
  action: Diagnosis['action'] = null,
  queue: string | null = null,
): Diagnosis {
  return { code, text, action, queue };
}

const are = (count: number | bigint): string => plural(count, 'message is', 'messages are');

function whyQueueIsStuck({ site }: State, { queue, waiting, inFlight, live }: Backlog): Diagnosis {
  const { name } = queue;
  if (waiting === 0) {
    const text = `${are(inFlight)} held in the queue “${name}” by no process that Les knows to be working.`;
    return say('held-by-unknown', text, 'retry', name);
  }
  const waits = `${are(waiting)} waiting in the queue “${name}”`;
  if (queue.paused) return say('queue-paused', `${waits}, which is paused.`, 'resume-queue', name);
  const troubled = site.troubles.find((entry) => entry.queue === name);
  if (troubled)
    return say(
      'etl-trouble',
      `${waits}, and ${troubled.name} cannot get on: ${troubled.trouble}`,
      null,
      name,
    );
  const etl = site.registry.find((entry) => entry.queue === name)?.name;
  const why = live.length > 0 ? 'and its ETL is taking none' : 'and no live ETL serves it';
  return say('no-etl', `${waits}, ${why}${etl ? `: start ${etl}` : ''}.`, 'start-etl', name);
}

function unaccounted(state: State, media: Media, action: Diagnosis['action']): Diagnosis {
  if (media.unclear !== undefined) return say('counts-unclear', media.unclear, action);
  const short = findShortfall(state, media);
  if (short && (openMessages(media) <= 0n || restsOnQueues(state, media))) {
    const text = `${short.name} reported ${plural(short.received, 'message')} as received, but ${short.peak} were seen in the queue “${short.queue}”.`;
    return say('unaccounted', text, action, short.queue);
  }
  const text = `${are(openMessages(media))} unaccounted for: reported as sent, but in no queue and never reported as received.`;
  return say('unaccounted', text, action);
}

/** A load that has work in hand or in sight is not held up by a queue that cannot be read. */
const isAwaitingProof = (groups: ProcessGroups, media: Media, backlogs: Backlog[]): boolean =>
  !groups.working.has(media.id) && backlogs.length === 0;

/** Why the load cannot end without a person, if that is so. */
export function reasonForStall({
  state,
  groups,
  media,
  backlogs,
}: LoadFacts): Diagnosis | undefined {
  const timeout = state.settings.etlTimeoutMs;
  const [dead, ...others] = groups.dead.get(media.id) ?? [];
  if (dead) {
    const who = processName(dead) + (others.length > 0 ? ` and ${others.length} more` : '');
    const holdsRows = backlogs.some(
      ({ inFlight, queue }) => inFlight > 0 && queue.inFlight > queue.claimed,
    );
    const text = `${who} timed out on this media, and Les cannot hand that work to another process.`;
    return say('etl-timed-out', text, holdsRows ? 'retry' : 'finish', dead.queue);
  }
  const [hidden] = media.finishingBy === null ? (media.hidden ?? []) : [];
  if (hidden !== undefined) {
    const text = `Row-level security hides the rows of the queue “${hidden}” from Les, so it cannot tell whether work is left. Exempt its role, or switch that off.`;
    return say('queue-hidden', text, 'finish', hidden);
  }
  if (
    media.finishingBy === null &&
    unreadableMs(media) >= timeout &&
    isAwaitingProof(groups, media, backlogs)
  )
    return unreadableDiagnosis(media, 'finish');
  const audited = currentAudit(media)?.result;
  if (audited && 'error' in audited && media.finishingBy === null)
    return say('audit-failed', `The closing audit keeps failing: ${audited.error}`, 'finish');
  const block = postponedOf(state, media).find(({ blocked }) => blocked);
  if (block && !media.quiet) return say('blocked', block.reason, 'finish', block.queue);
  // A proof that found the media quiet is newer word than any survey.
  const stuck = media.quiet ? undefined : backlogs.find(({ stuckMs }) => stuckMs >= timeout);
  if (stuck) return whyQueueIsStuck(state, stuck);
  if (!media.quiet || media.finishingBy !== null || media.provedClock - media.quiet.clock < timeout)
    return undefined;
  if (!isAccountedFor(state, media)) return unaccounted(state, media, 'finish');
  if (!isLooping(state, media)) return undefined;
  const text = `It has begun ${media.restarts} passes in a row: a linear ETL or a handler of type 42 keeps sending work to an earlier stage.`;
  return say('looping', text, 'retry');
}

function obstacle({ state, groups, backlogs }: LoadFacts): Diagnosis | undefined {
  for (const backlog of backlogs) {
    const { queue, waiting, live, stuckMs } = backlog;
    const troubled = state.site.troubles.find((entry) => entry.queue === queue.name);
    if (troubled)
      return say(
        'etl-trouble',
        `${troubled.name} cannot get on: ${troubled.trouble}`,
        null,
        queue.name,
      );
    const off = state.site.offHours?.find((entry) => entry.queue === queue.name);
    if (off && waiting > 0 && !live.some((process) => process.state === 'busy'))
      return say('off-hours', off.text, null, queue.name);
    // A queue that is being emptied has an ETL, whether or not Les knows which.
    if (
      waiting > 0 &&
      (queue.paused ||
        (live.length === 0 &&
          stuckMs > 0 &&
          !(queue.hasMoved && groups.busyOnUnknownQueue.length > 0)))
    )
      return whyQueueIsStuck(state, backlog);
  }
  return undefined;
}

function slowFile({ state, groups, media }: LoadFacts): Diagnosis | undefined {
  for (const process of groups.working.get(media.id) ?? []) {
    const { hold } = process;
    const spent = state.clock - (hold?.subjectClock ?? state.clock);
    if (!hold || spent < Math.min(SLOW_FILE_MS, state.settings.etlTimeoutMs / 2)) continue;
    // A batch can hold work of several media, and the file in hand belongs to only one.
    const text =
      mediaInHand(process) === media.id
        ? `${processName(process)} has been on ${hold.subject ?? 'one message'} for ${duration(spent)}.`
        : `${processName(process)} holds some of its work, but has been on a file of another media for ${duration(spent)}.`;
    return say('slow-file', text, null, hold.queue);
  }
  return undefined;
}

function backingOff({ state, media, backlogs }: LoadFacts): Diagnosis | undefined {
  const postponed = postponedOf(state, media);
  const total = postponed.reduce((sum, { count }) => sum + count, 0);
  const waiting = backlogs.reduce((sum, backlog) => sum + backlog.waiting, 0);
  if (!postponed[0] || waiting > total) return undefined;
  const { count, queue, reason } = postponed[0];
  const text = `${are(count)} waiting in the queue “${queue}” to be tried again after a failure: ${reason}`;
  return say('backing-off', text, null, queue);
}

function queuing({ state, groups, media, backlogs }: LoadFacts): Diagnosis | undefined {
  const worst = bottleneckOf(backlogs);
  if (!worst) return undefined;
  const { queue, waiting, inFlight, priority, live } = worst;
  const ahead = queue.media.reduce(
    (sum, other) =>
      sum +
      (other.priority > priority && !state.media.get(other.mediaId)?.pausedBy ? other.waiting : 0),
    0,
  );
  if (ahead > 0 && inFlight === 0) {
    const text = `It is behind ${plural(ahead, 'message')} of higher priority in the queue “${queue.name}”.`;
    return say('behind-priority', text, 'raise-priority', queue.name);
  }
  const inHand = queue.media.filter((other) => other.mediaId !== media.id && other.inFlight > 0);
  if (inHand.length > 0 && inFlight === 0 && !groups.working.has(media.id)) {
    const others = inHand.length === 1 ? 'another load' : `${inHand.length} other loads`;
    const text = `It waits its turn in the queue “${queue.name}”, whose ETL is busy with ${others}.`;
    return say('behind-load', text, 'raise-priority', queue.name);
  }
  // Nobody may be serving it at all, which the next survey will show.
  if (live.length === 0 && groups.busyOnUnknownQueue.length === 0) return undefined;
  const etl = state.site.registry.find((entry) => entry.queue === queue.name) ?? live[0];
  const who = etl ? `Stage ${etl.stage} (${etl.name})` : `The queue “${queue.name}”`;
  const served = live.length > 0 ? ` for ${plural(live.length, 'process', 'processes')}` : '';
  return say(
    'bottleneck',
    `${who} is the bottleneck: ${are(waiting)} waiting${served}.`,
    null,
    queue.name,
  );
}

/** What a load that is not stalled is waiting for. */
export function reasonForWait(facts: LoadFacts): Diagnosis {
  const { state, groups, media } = facts;
  const unreadable = unreadableDiagnosis(media, null);
  if (unreadable && isAwaitingProof(groups, media, facts.backlogs)) return unreadable;
  if (currentAudit(media))
    return say('auditing', 'No work is left; Les is checking that every file was processed.');
  if (media.quiet) {
    if (!isAccountedFor(state, media) && media.finishingBy === null)
      return unaccounted(state, media, null);
    const waitMs = Math.max(
      quietNeededMs(state, media),
      (media.heldUntilClock ?? 0) - media.quiet.clock,
    );
    return say(
      'settling',
      `No work is left; Les waits ${duration(waitMs)} to be sure before it moves on.`,
    );
  }
  const names = [
    ...new Set((groups.working.get(media.id) ?? []).map((process) => process.name || 'an ETL')),
  ];
  return (
    obstacle(facts) ??
    slowFile(facts) ??
    backingOff(facts) ??
    queuing(facts) ??
    say(
      'working',
      names.length > 0
        ? `In the hands of ${names.slice(0, 5).join(', ')}.`
        : 'Waiting for the ETLs to report.',
    )
  );
}
