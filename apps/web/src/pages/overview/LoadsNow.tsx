import type { Media } from '#contract';
import { formatCount, formatRate } from '../../format/numbers.js';
import { ButtonLink } from '../../kit/Button.js';
import { Card } from '../../kit/Card.js';
import { Loaded } from '../../kit/States.js';
import { useHeldRows } from '../../kit/table/held-rows.js';
import { Age } from '../../kit/Time.js';
import { MediaLink } from '../../media/MediaLink.js';
import { NoLoadsYet } from '../../media/NoLoadsYet.js';
import { isFinished, outlook } from '../../media/outcome.js';
import { MediaState, Progress } from '../../media/Progress.js';
import { useSomeMedia, useUnfinishedMedia } from '../../queries/media.js';

const idOf = ({ id }: Media) => id;

function Load({ media }: { media: Media }) {
  return (
    <li className="overview-load">
      <div className="row">
        <span className="clip">
          <MediaLink strong id={media.id} name={media.name} />
        </span>
        <MediaState media={media} />
        <span className="overview-outlook muted figure">{outlook(media)}</span>
      </div>
      {!isFinished(media) && <Progress media={media} />}
      <div className="row spread small muted">
        <span className="figure">
          {formatCount(media.received)} received of {formatCount(media.sent)} sent
          {media.state === 'loading' && ` · ${formatRate(media.rate)}`}
        </span>
        {media.finishedAt ? <Age at={media.finishedAt} /> : <span>stage {media.stage}</span>}
      </div>
    </li>
  );
}

function List({ loads }: { loads: Media[] }) {
  const { rows, hold } = useHeldRows(loads, idOf);
  return (
    <ul className="list" {...hold}>
      {rows.map((media) => (
        <Load key={media.id} media={media} />
      ))}
    </ul>
  );
}

/** What is loading, and then what finished lately, as far as there is room. */
export function LoadsNow({ most }: { most: number }) {
  const unfinished = useUnfinishedMedia();
  const newest = useSomeMedia({ state: 'finished', limit: most });
  const hidden = (unfinished.data?.length ?? 0) - most;
  const all = (
    <ButtonLink variant="ghost" compact to="/loads">
      All loads
    </ButtonLink>
  );
  return (
    <Card title="Loads" note={hidden > 0 && `${formatCount(hidden)} more unfinished`} actions={all}>
      <Loaded from={unfinished}>
        {(current) => (
          <Loaded from={newest}>
            {({ items }) => {
              const loads = new Map([...current, ...items].map((media) => [media.id, media]));
              return loads.size === 0 ? (
                <NoLoadsYet />
              ) : (
                <List loads={[...loads.values()].slice(0, most)} />
              );
            }}
          </Loaded>
        )}
      </Loaded>
    </Card>
  );
}
