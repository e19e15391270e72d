import type { Media } from '#contract';
import { isFinished, notProcessed, timeLeftText, spanBetween } from '../../domain/media/outcome.js';
import { MediaMeter } from '../../domain/media/Progress.js';
import { formatCount, formatPercent, formatRate } from '../../format/numbers.js';
import { formatEstimate, formatMinute } from '../../format/time.js';
import { serverNow } from '../../state/clock.js';
import { Stat, Stats } from '../../ui/Stats.js';
import { Age } from '../../ui/Time.js';

function Timing({ media }: { media: Media }) {
  const { etaSeconds, etaIsPartial, startedAt, finishedAt } = media;
  if (finishedAt) {
    return (
      <Stat
        label="Took"
        value={spanBetween(startedAt, finishedAt)}
        note={
          <>
            ended <Age at={finishedAt} />
          </>
        }
      />
    );
  }
  if (etaSeconds === null || media.state === 'stalled')
    return <Stat label="Time left" value="–" note={timeLeftText(media)} />;
  return (
    <Stat
      label="Time left"
      value={formatEstimate(etaSeconds)}
      note={
        etaIsPartial
          ? 'and then the later stages'
          : `until about ${formatMinute(serverNow() + etaSeconds * 1000)}`
      }
    />
  );
}

export function Figures({ media }: { media: Media }) {
  const errors = Object.entries({
    'set aside': media.deadLetters,
    lost: media.lost,
    unreadable: media.problems,
  })
    .filter(([, count]) => count > 0)
    .map(([kind, count]) => `${formatCount(count)} ${kind}`)
    .join(', ');
  return (
    <Stats>
      <Stat
        label="Progress"
        value={formatPercent(media.percent)}
        note={
          <span className="row load-meter">
            <MediaMeter media={media} />
          </span>
        }
      />
      <Stat label="Sent" value={formatCount(media.sent)} note="messages put on the bus" />
      <Stat
        label="Received"
        value={formatCount(media.received)}
        note={isFinished(media) ? 'messages finished' : `finishing ${formatRate(media.rate)}`}
      />
      <Timing media={media} />
      <Stat
        label="Not processed"
        value={formatCount(notProcessed(media))}
        tone={errors ? 'warning' : undefined}
        note={errors || 'no errors'}
      />
    </Stats>
  );
}
