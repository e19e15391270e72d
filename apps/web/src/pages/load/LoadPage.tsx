import { FileText, Hourglass, SearchX } from 'lucide-react';
import { useMemo } from 'react';
import { useParams } from 'react-router';
import { verdictOf, type MediaDetail } from '#contract';
import { ApiError } from '../../api/client.js';
import { Chart } from '../../domain/charts/Chart.js';
import { progressChart } from '../../domain/charts/series.js';
import { PriorityButton, RetryButton } from '../../domain/media/actions.js';
import { mediaName } from '../../domain/media/MediaLink.js';
import { isFinished } from '../../domain/media/outcome.js';
import { Grounds, lookOf, MediaState } from '../../domain/media/Verdict.js';
import { SuggestedActions } from '../../domain/media/SuggestedActions.js';
import { useMedia, useMediaHistory } from '../../queries/media.js';
import { Badge } from '../../ui/Badge.js';
import { ButtonLink } from '../../ui/Button.js';
import { Callout } from '../../ui/Callout.js';
import { Card } from '../../ui/Card.js';
import { Guid } from '../../ui/Guid.js';
import { Page } from '../../ui/Page.js';
import { Empty, Loaded } from '../../ui/States.js';
import { Time } from '../../ui/Time.js';
import { Contents } from './Contents.js';
import { Coverage } from './Coverage.js';
import { Figures } from './Figures.js';
import { HaltActions, NotObeying } from './HaltActions.js';
import { MoreActions } from './MoreActions.js';
import './load.css';
import { Photo } from './Photo.js';
import { Pipeline } from './Pipeline.js';
import { StageTimeline } from './StageTimeline.js';
import { Timeline } from './Timeline.js';

/** Always there, so that the page below does not jump as a diagnosis comes and goes. */
function Verdict({ media }: { media: MediaDetail }) {
  if (isFinished(media)) {
    const why = media.state === 'complete-with-errors' && (
      <ButtonLink compact to="report">
        See what and why
      </ButtonLink>
    );
    const { tone, icon } = lookOf(media);
    return (
      <Callout tone={tone} icon={icon} actions={why}>
        {verdictOf(media)}
        <Grounds media={media} />
      </Callout>
    );
  }
  if (media.paused || media.stoppedBy) {
    const { tone, icon } = lookOf(media);
    return (
      <Callout tone={tone} icon={icon}>
        {media.diagnosis?.text}
        <NotObeying media={media} />
      </Callout>
    );
  }
  const stalled = media.state === 'stalled';
  return (
    <Callout
      tone={stalled ? 'bad' : 'active'}
      icon={stalled ? undefined : Hourglass}
      actions={<SuggestedActions media={media} />}
    >
      {media.diagnosis?.text ?? 'The load is under way.'}
    </Callout>
  );
}

function History({ id }: { id: string }) {
  const history = useMediaHistory(id);
  const data = useMemo(() => progressChart(history.data?.items ?? []), [history.data]);
  return (
    <Card title="Sent and Received">
      <div className="chart-room">
        <Loaded from={history}>
          {() => <Chart label="Sent and Received over time" data={data} />}
        </Loaded>
      </div>
    </Card>
  );
}

function Load({ media }: { media: MediaDetail }) {
  const badges = (
    <>
      <MediaState media={media} />
      {media.pass > 1 && <Badge title="New work reopened the load">Pass {media.pass}</Badge>}
    </>
  );
  const about = (
    <div className="row wraps load-about">
      {media.path && (
        <span className="clip" title={media.path}>
          {media.path}
        </span>
      )}
      <span>
        started <Time at={media.startedAt} />
      </span>
      <Guid value={media.id} />
    </div>
  );
  const actions = (
    <>
      {media.deadLetters > 0 && media.diagnosis?.action !== 'retry' && (
        <RetryButton media={media} />
      )}
      <HaltActions media={media} />
      {!isFinished(media) && (
        <PriorityButton media={media}>{`Priority ${media.priority}`}</PriorityButton>
      )}
      <ButtonLink icon={FileText} to="report">
        Report{' '}
      </ButtonLink>
      <MoreActions media={media} />
    </>
  );
  return (
    <Page
      title={mediaName(media.id, media.name)}
      picture={<Photo id={media.id} />}
      {...{ badges, about, actions }}
    >
      <div className="verdict">
        <Verdict media={media} />
      </div>
      <Figures media={media} />
      <Pipeline media={media} />
      <StageTimeline media={media} />
      <Coverage media={media} />
      <div className="columns">
        <History id={media.id} />
        <Timeline id={media.id} />
      </div>
      <Contents media={media} />
    </Page>
  );
}

export default function LoadPage() {
  const media = useMedia(useParams().id!.toLowerCase());
  const deleted = media.error instanceof ApiError && media.error.status === 404;
  if (media.data && !deleted) return <Load media={media.data} />;
  return (
    <Page title="Load" actions={<ButtonLink to="/loads">All loads</ButtonLink>}>
      {deleted ? (
        <div className="card fills">
          <Empty icon={SearchX} title="Les has no such media">
            It has been deleted, or the address is wrong.
          </Empty>
        </div>
      ) : (
        <Loaded from={media}>{() => null}</Loaded>
      )}
    </Page>
  );
}
