import { ChevronRight, Workflow } from 'lucide-react';
import { plural } from '#base';
import type { Media, MediaDetail, Stage } from '#contract';
import { isFinished, stageSpan } from '../../domain/media/outcome.js';
import { formatCount } from '../../format/numbers.js';
import { Badge } from '../../ui/Badge.js';
import { Card } from '../../ui/Card.js';
import { Empty } from '../../ui/States.js';
import './pipeline.css';
import { lookOf, namesOf } from './stage-look.js';

function StageBox({ stage, media }: { stage: Stage; media: Media }) {
  const { tone, icon, label } = lookOf(stage, media);
  const names = namesOf(stage);
  const span = stageSpan(stage);
  const shares = [
    [isFinished(media) ? 'good' : 'active', Number(stage.received)],
    ['warning', stage.failed],
    ['quiet', stage.waiting + stage.inFlight],
  ] as const;
  return (
    <li className="stage" data-tone={tone} data-marked={tone === 'bad' || stage.bottleneck}>
      <ChevronRight className="stage-arrow" />
      <div className="stage-name">
        <span className="muted small clip">
          {stage.stage === 0 ? '\u00a0' : `Stage ${stage.stage}`}
          {stage.linear && ', linear'}
        </span>
        <h3 className="clip" title={names}>
          {names}
        </h3>
      </div>
      <Badge tone={tone} icon={icon}>
        {label}
      </Badge>
      <div className="stage-bar" aria-hidden>
        {shares.map(
          ([tone, share]) =>
            share > 0 && <span key={tone} data-tone={tone} style={{ flexGrow: share }} />,
        )}
      </div>
      <dl>
        {Object.entries({
          Backlog: stage.waiting + stage.inFlight,
          Received: stage.received,
          Sent: stage.sent,
          ...(stage.failed > 0 && { Failed: stage.failed }),
        }).map(([name, count]) => (
          <div key={name} data-tone={name === 'Failed' ? 'warning' : undefined}>
            <dt className="muted">{name}</dt>
            <dd className="figure">{formatCount(count)}</dd>
          </div>
        ))}
      </dl>
      <p className="muted small clip">
        {stage.busyProcesses > 0
          ? plural(stage.busyProcesses, 'busy process', 'busy processes')
          : span
            ? `over ${span}`
            : '\u00a0'}
      </p>
    </li>
  );
}

export function Pipeline({ media }: { media: MediaDetail }) {
  return (
    <Card title="Pipeline">
      {media.stages.length === 0 ? (
        <Empty icon={Workflow} title="No ETL has reported on this media yet" />
      ) : (
        <ol className="pipeline" tabIndex={0} aria-label="Stages">
          {media.stages.map((stage) => (
            <StageBox key={stage.stage} stage={stage} media={media} />
          ))}
        </ol>
      )}
    </Card>
  );
}
