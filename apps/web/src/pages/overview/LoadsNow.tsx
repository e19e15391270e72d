import type { Ref } from 'react';
import type { Media } from '#contract';
import { MediaLink } from '../../domain/media/MediaLink.js';
import { NoLoadsYet } from '../../domain/media/NoLoadsYet.js';
import { Progress } from '../../domain/media/Progress.js';
import { StateBadge, WeakGrounds } from '../../domain/media/Verdict.js';
import { timeLeftText } from '../../domain/media/outcome.js';
import { sizeTexts } from '../../domain/media/size.js';
import { formatCount } from '../../format/numbers.js';
import { useSomeMedia, useUnfinishedMedia } from '../../queries/media.js';
import { ButtonLink } from '../../ui/Button.js';
import { Card } from '../../ui/Card.js';
import { Loaded } from '../../ui/States.js';
import { Age } from '../../ui/Time.js';
import { useHeldRows } from '../../ui/table/held-rows.js';
import { useRowsThatFit } from './rows-that-fit.js';

const MOST = 9;
const MOST_ON_A_WALL = 20;

const idOf = ({ id }: Media) => id;

function Load({ media }: { media: Media }) {
  const { diagnosis, finishedAt } = media;
  // The reason for a stall needs the whole line.
  const size = media.state !== 'stalled' && sizeTexts(media);
  return (
    <li className="overview-load">
      <div className="row">
        <span className="clip">
          <MediaLink strong id={media.id} name={media.name} />
        </span>
        <StateBadge media={media} />
      </div>
      <span className="overview-why clip small muted" title={diagnosis?.text}>
        <WeakGrounds media={media} /> {size && `${size.both} · `}
        {finishedAt ? (
          <>
            Ended <Age at={finishedAt} />
          </>
        ) : (
          diagnosis?.text
        )}
      </span>
      <Progress media={media} />
      <div className="row spread small figure">
        <span className="overview-counts clip muted">
          {media.queued
            ? `${formatCount(media.queued.left)} still queued, no counts`
            : `${formatCount(media.received)} of ${formatCount(media.sent)} received`}
        </span>
        <span
          className={
            media.etaSeconds === null ? 'overview-time-left muted' : 'overview-time-left name'
          }
        >
          {timeLeftText(media)}
        </span>
      </div>
    </li>
  );
}

function List({ loads, room, ref }: { loads: Media[]; room: number; ref: Ref<HTMLUListElement> }) {
  const { rows, hold } = useHeldRows(loads, idOf);
  return (
    <ul className="list overview-loads" ref={ref} {...hold}>
      {rows.slice(0, room).map((media) => (
        <Load key={media.id} media={media} />
      ))}
    </ul>
  );
}

/** What is stalled, what is loading, and then what finished lately, as far as there is room. */
export function LoadsNow() {
  const [room, list] = useRowsThatFit();
  const most = room === Infinity ? MOST : Math.min(room, MOST_ON_A_WALL);
  const unfinished = useUnfinishedMedia();
  const newest = useSomeMedia({
    state: 'finished',
    sort: 'finished',
    limit: room === Infinity ? MOST : MOST_ON_A_WALL,
  });
  const count = unfinished.data?.length ?? 0;
  const all = (
    <ButtonLink variant="ghost" compact to="/loads">
      All loads
    </ButtonLink>
  );
  const leftOut = count > most ? `, ${formatCount(count - most)} not shown` : '';
  return (
    <Card
      title="Loads"
      note={count > 0 && `${formatCount(count)} unfinished${leftOut}`}
      actions={all}
    >
      <Loaded from={unfinished}>
        {(current) => (
          <Loaded from={newest}>
            {({ items }) => {
              const stalled = current.filter(({ state }) => state === 'stalled');
              const inOrder = [...stalled, ...current.slice(0, most), ...items];
              const loads = new Map(inOrder.map((media) => [media.id, media]));
              return loads.size === 0 ? (
                <NoLoadsYet />
              ) : (
                <List loads={[...loads.values()].slice(0, most)} room={room} ref={list} />
              );
            }}
          </Loaded>
        )}
      </Loaded>
    </Card>
  );
}
