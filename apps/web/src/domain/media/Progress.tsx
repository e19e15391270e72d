import type { Media } from '#contract';
import { formatPercent } from '../../format/numbers.js';
import { Meter } from '../../ui/Meter.js';
import { mediaName } from './MediaLink.js';
import { lookOf } from './Verdict.js';

export function MediaMeter({ media }: { media: Media }) {
  const label = `Progress of ${mediaName(media.id, media.name)}`;
  return <Meter percent={media.percent} tone={lookOf(media).tone} label={label} />;
}

export function Progress({ media }: { media: Media }) {
  return (
    <div className="row">
      <MediaMeter media={media} />
      <span className="figure percent">{formatPercent(media.percent)}</span>
    </div>
  );
}
