import {
  Activity,
  Check,
  ChevronRight,
  CircleAlert,
  CircleDashed,
  Gauge,
  Hourglass,
  Workflow,
} from 'lucide-react';
import { plural } from '#base';
import type { Media, MediaDetail, Stage } from '#contract';
import { isFinished, stageSpan } from '../../domain/media/outcome.js';
import { formatCount } from '../../format/numbers.js';
import { Badge, STATES, type StateLook } from '../../ui/Badge.js';
import { Card } from '../../ui/Card.js';
import { Empty } from '../../ui/States.js';
import './pipeline.css';

function lookOf(stage: Stage, media: Media): StateLook {
  const finished = isFinished(media);
  const stalled = media.state === 'stalled';
  if (stalled && stage.waiting + stage.inFlight > 0 && stage.busyProcesses === 0)
    return { tone: 'bad', icon: CircleAlert, label: 'Stuck' };
  if (stage.bottleneck) return { tone: 'warning', icon: Gauge, label: 'Bottleneck' };
  if (stage.busyProcesses + stage.inFlight > 0)
    return { tone: 'active', icon: Activity, label: 'Working' };
  if (stage.waiting > 0 && media.paused) return STATES.paused;
  if (stage.waiting > 0) return { tone: 'quiet', icon: Hourglass, label: 'Waiting' };
  if (stage.firstAt === null)
    return { tone: 'quiet', icon: CircleDashed, label: finished ? 'No work' : 'Not begun' };
  // More may yet come from another stage, so a stage is done only when the load is.
  return finished
    ? { tone: 'good', icon: Check, label: 'Done' }
    : { tone: 'quiet', icon: Check, label: 'Caught up' };
}

function StageBox({ stage, media }: { stage: Stage; media: Media }) {
  const { tone, icon, label } = lookOf(stage, media);
  const names = stage.etls.join(', ') || 'Not yet named';
  const span = stageSpan(stage);
  const shares = [
    [isFinished(media) ? 'good' : 'active', Number(stage.received)],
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
        }).map(([name, count]) => (
          <div key={name}>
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
