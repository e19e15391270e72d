import type { Media } from '#contract';
import { formatPercent } from '../../format/numbers.js';
import { Badge, StateBadge, STATES } from '../../ui/Badge.js';
import { Meter } from '../../ui/Meter.js';
import { mediaName } from './MediaLink.js';

export function MediaMeter({ media }: { media: Media }) {
  const label = `Progress of ${mediaName(media.id, media.name)}`;
  return <Meter percent={media.percent} tone={STATES[media.state].tone} label={label} />;
}

export function Progress({ media }: { media: Media }) {
  return (
    <div className="row">
      <MediaMeter media={media} />
      <span className="figure percent">{formatPercent(media.percent)}</span>
    </div>
  );
}

export function MediaState({ media }: { media: Media }) {
  return (
    <>
      <StateBadge state={media.state} />
      {media.inferred && (
        <Badge title="Worked out by an observer, which sees less than the monitor in charge">
          Inferred
        </Badge>
      )}
    </>
  );
}
