import type { Media } from '#contract';
import { formatCount } from '../../format/numbers.js';
import { Stat, Stats } from '../../ui/Stats.js';

export function MessageCounts({ media }: { media: Media }) {
  const error = (count: number) => ({
    value: formatCount(count),
    tone: count > 0 ? ('warning' as const) : undefined,
  });
  return (
    <Stats>
      <Stat label="Sent" value={formatCount(media.sent)} note="put on the bus" />
      <Stat label="Received" value={formatCount(media.received)} note="finished" />
      <Stat label="Dead letters" {...error(media.deadLetters)} note="set aside" />
      <Stat label="Lost" {...error(media.lost)} note="given up" />
      <Stat label="Incomplete" {...error(media.problems)} note="unreadable or left undone" />
    </Stats>
  );
}
