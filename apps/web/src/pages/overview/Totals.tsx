import { plural } from '#base';
import type { Media } from '#contract';
import { formatCount, formatRate } from '../../format/numbers.js';
import { formatEstimate, formatMinute } from '../../format/time.js';
import { useUnfinishedMedia } from '../../queries/media.js';
import { useQueues } from '../../queries/queues.js';
import { useStatus } from '../../queries/status.js';
import { serverNow } from '../../state/clock.js';
import { Stat, Stats } from '../../ui/Stats.js';

function TimeLeft({ loading }: { loading: Media[] }) {
  const estimates = loading.flatMap(({ etaSeconds }) => etaSeconds ?? []);
  const unknown = loading.length - estimates.length;
  if (estimates.length === 0) {
    const note = unknown > 0 ? 'no estimate yet' : 'nothing is loading';
    return <Stat label="Time left" value="–" note={note} />;
  }
  const longest = Math.max(...estimates);
  const end = loading.some(({ etaIsPartial }) => etaIsPartial)
    ? 'and then the later stages'
    : `until about ${formatMinute(serverNow() + longest * 1000)}`;
  const note = unknown > 0 ? `or more: ${formatCount(unknown)} unknown` : end;
  return <Stat label="Time left" value={formatEstimate(longest)} note={note} />;
}

export function Totals() {
  const { media, etls } = useStatus(({ media, etls }) => ({ media, etls }));
  const unfinished = useUnfinishedMedia().data ?? [];
  const loading = unfinished.filter(({ state, paused }) => state === 'loading' && !paused);
  const { paused } = media;
  const queues = useQueues().data?.filter(({ role }) => role === 'work');
  const total = (figure: 'waiting' | 'inFlight') =>
    queues?.reduce((sum, queue) => sum + queue[figure], 0) ?? 0;
  const about = queues?.some(({ estimated }) => estimated) ? '≈ ' : '';
  const finished = `${paused > 0 ? `${formatCount(paused)} paused, ` : ''}${formatCount(media.complete + media.completeWithErrors)} finished`;
  return (
    <Stats>
      <Stat
        label="Loading"
        value={formatCount(media.loading - paused)}
        note={media.stalled > 0 ? `${formatCount(media.stalled)} stalled, ${finished}` : finished}
      />
      <TimeLeft loading={loading} />
      <Stat
        label="Throughput"
        value={formatRate(loading.reduce((sum, { rate }) => sum + rate, 0))}
        note="messages finished"
      />
      <Stat
        label="Waiting"
        value={queues ? about + formatCount(total('waiting')) : '–'}
        note={
          queues && `${formatCount(total('inFlight'))} in flight, ${plural(queues.length, 'queue')}`
        }
      />
      <Stat
        label="Busy processes"
        value={formatCount(etls.busy)}
        note={`${formatCount(etls.idle)} idle, ${formatCount(etls.timedOut)} timed out`}
      />
    </Stats>
  );
}
