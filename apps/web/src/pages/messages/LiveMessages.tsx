import { CircleAlert, Pause, Play, Radio } from 'lucide-react';
import { useState } from 'react';
import type { Codec } from '#codec';
import { formatCount } from '../../format/numbers.js';
import { Badge } from '../../ui/Badge.js';
import { Button } from '../../ui/Button.js';
import { Callout } from '../../ui/Callout.js';
import { Empty, Loading } from '../../ui/States.js';
import { ExportButton } from '../../ui/table/ExportButton.js';
import { Table } from '../../ui/table/Table.js';
import { inspect, LIVE_COLUMNS } from './columns.js';
import { Filters, useMessageFilter } from './Filters.js';
import { useFeed, type LiveFeed } from './use-feed.js';

function Losses({ missed, dropped, interrupted }: LiveFeed) {
  const losses = [
    missed > 0 && `${formatCount(missed)} came faster than this page could take them`,
    dropped > 0 && `${formatCount(dropped)} did not fit into a tap`,
    interrupted && 'any that passed while the link was down were not seen',
  ].filter(Boolean);
  if (losses.length === 0) return null;
  return (
    <Callout tone="warning">
      <strong>Messages are missing from this list:</strong> {losses.join('; ')}.
    </Callout>
  );
}

function Nothing({ feed }: { feed: LiveFeed }) {
  const { isSet, clear } = useMessageFilter();
  if (feed.state === 'starting') return <Loading />;
  if (feed.state === 'refused') {
    return (
      <Empty icon={CircleAlert} tone="bad" title="Messages cannot be shown">
        {feed.error}
      </Empty>
    );
  }
  return (
    <Empty
      icon={Radio}
      title="Waiting for messages"
      actions={isSet && <Button onClick={clear}>Clear the filters</Button>}
    >
      {isSet ? 'Those that pass the filters appear' : 'They appear'} here from now on. Drop a
      message file on the page to read that instead.
    </Empty>
  );
}

export function LiveMessages({ codec }: { codec: Codec }) {
  const { filter } = useMessageFilter();
  const view = JSON.stringify(filter);
  const feed = useFeed(filter);
  const [paused, setPaused] = useState<LiveFeed | null>(null);
  const [pointedAt, setPointedAt] = useState<LiveFeed | null>(null);
  const [shownView, setShownView] = useState(view);
  if (view !== shownView) {
    setShownView(view);
    setPaused(null);
    setPointedAt(null);
  }
  // The table would keep every row that came while it was held, without end.
  const { rows, total } = paused ?? pointedAt ?? feed;
  const newer = feed.total - total;

  return (
    <>
      <Losses {...feed} />
      <div className="card fills">
        <div className="toolbar">
          <Filters codec={codec} />
          <div className="row grow end message-tools">
            <span className="muted figure">
              {newer > 0
                ? `${formatCount(newer)} newer`
                : total > rows.length
                  ? `Last ${formatCount(rows.length)} of ${formatCount(total)}`
                  : `${formatCount(total)} seen`}
            </span>
            {feed.state === 'live' && (
              <Badge tone={paused ? 'quiet' : 'active'} icon={paused ? Pause : Radio}>
                {paused ? 'Paused' : 'Live'}
              </Badge>
            )}
            <Button
              compact
              icon={paused ? Play : Pause}
              onClick={() => setPaused(paused ? null : feed)}
            >
              {paused ? 'Resume' : 'Pause'}
            </Button>
            <ExportButton name="messages" columns={LIVE_COLUMNS} rows={() => rows} />
          </div>
        </div>
        <div
          className="message-rows"
          onPointerMove={({ pointerType, target }) =>
            setPointedAt(
              pointerType === 'mouse' && (target as Element).closest('tbody')
                ? (pointedAt ?? paused ?? feed)
                : null,
            )
          }
          onPointerLeave={() => setPointedAt(null)}
          onFocus={({ target }) =>
            target.matches('tbody :focus-visible') && setPaused(paused ?? feed)
          }
        >
          <Table
            label="Messages"
            columns={LIVE_COLUMNS}
            rows={rows}
            rowKey={({ key }) => `${key}`}
            rowHeight={2}
            view={`${view}${total}`}
            onOpen={inspect}
            empty={<Nothing feed={feed} />}
          />
        </div>
      </div>
    </>
  );
}
