import { notProcessed, type Media, type MediaDetail } from '#contract';
import { MediaMeter } from '../../domain/media/Progress.js';
import { isFinished, timeLeftText, spanBetween } from '../../domain/media/outcome.js';
import { sizeTexts } from '../../domain/media/size.js';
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
        label={media.pass > 1 ? `Start to end of pass ${media.pass}` : 'Took'}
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

export function Figures({ media }: { media: MediaDetail }) {
  const finishing = isFinished(media) ? 'messages finished' : `finishing ${formatRate(media.rate)}`;
  const size = sizeTexts(media);
  const errors = Object.entries({
    'set aside': media.deadLetters,
    lost: media.lost,
    incomplete: media.problems,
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
      {size && <Stat label="Files" value={size.files} note={`${size.bytes} read`} />}
      {media.queued ? (
        <>
          <Stat
            label="Seen in queues"
            value={formatCount(media.queued.seen)}
            note="its ETLs give no counts"
          />
          <Stat
            label="Still queued"
            value={formatCount(media.queued.left)}
            note={isFinished(media) ? 'messages' : finishing}
          />
        </>
      ) : (
        <>
          <Stat label="Sent" value={formatCount(media.sent)} note="messages put on the bus" />
          <Stat label="Received" value={formatCount(media.received)} note={finishing} />
        </>
      )}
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
