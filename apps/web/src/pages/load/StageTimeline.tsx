import type { MediaDetail } from '#contract';
import { formatElapsed } from '../../format/time.js';
import { useNow } from '../../state/clock.js';
import { Card } from '../../ui/Card.js';
import { stageBars, type StageBar } from './stage-bars.js';
import { lookOf, namesOf } from './stage-look.js';
import './stage-timeline.css';

function Row({ stage, span, length, media }: StageBar & { length: number; media: MediaDetail }) {
  const { tone, icon: Icon, label } = lookOf(stage, media);
  const share = (ms: number) => `${(100 * ms) / length}%`;
  const when = span && `from ${formatElapsed(span.from)} to ${formatElapsed(span.to)}`;
  return (
    <li data-tone={tone}>
      <span className="row" title={`${namesOf(stage)}: ${label}`}>
        <Icon />
        <span className="clip">{namesOf(stage)}</span>
      </span>
      <div className="stage-track" role="img" aria-label={when ? `${label}, ${when}` : label}>
        {span && (
          <span
            title={when!}
            style={{
              left: `min(${share(span.from)}, 100% - 0.25rem)`,
              width: share(span.to - span.from),
            }}
          />
        )}
      </div>
      <span className="figure muted">
        {span && span.to > span.from ? formatElapsed(span.to - span.from) : '–'}
      </span>
    </li>
  );
}

export function StageTimeline({ media }: { media: MediaDetail }) {
  const { length, bars } = stageBars(media, useNow());
  if (bars.length === 0) return null;
  return (
    <Card title="Time by stage" note="first report to last">
      <div className="stage-timeline">
        <ol>
          {bars.map((bar) => (
            <Row key={bar.stage.stage} {...bar} length={length} media={media} />
          ))}
        </ol>
        <p className="row spread small muted figure">
          <span>start</span>
          <span>
            {media.finishedAt ? 'end' : 'now'}, {formatElapsed(length)}
          </span>
        </p>
      </div>
    </Card>
  );
}
