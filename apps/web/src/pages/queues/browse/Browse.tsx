import { Inbox, RefreshCw, Search } from 'lucide-react';
import { useState, type FormEvent } from 'react';
import type { MessageJson } from '#codec';
import type { Queue, QueuedMessage } from '#contract';
import { MediaLink } from '../../../domain/media/MediaLink.js';
import { summaryOf } from '../../../domain/messages/summary.js';
import { formatCount } from '../../../format/numbers.js';
import { cut } from '../../../format/text.js';
import { useQueuedMessages } from '../../../queries/queues.js';
import { Button } from '../../../ui/Button.js';
import { Segments } from '../../../ui/Segments.js';
import { Empty, NoMatch } from '../../../ui/States.js';
import { openDialog } from '../../../ui/dialogs.js';
import { ExportButton } from '../../../ui/table/ExportButton.js';
import { PagedTable } from '../../../ui/table/PagedTable.js';
import { exported, type Column } from '../../../ui/table/columns.js';
import { useSelection } from '../../../ui/table/selection.js';
import { oneOf, useUrlState } from '../../../ui/url-state.js';
import { Actions } from './Actions.js';
import { holderOf, Inspect } from './Inspect.js';
import { allMatching, subjectOf, theseMessages } from './target.js';

const STATES = [
  { value: 'waiting', label: 'Waiting' },
  { value: 'held', label: 'In flight' },
] as const;

const NOT_APPLIED = 'The filter is not applied yet. Press Enter in it first.';

const detailOf = ({ message, fault }: QueuedMessage): string =>
  message ? summaryOf(message as MessageJson) : `Cannot be read: ${fault}`;

function columnsOf(held: boolean, open: (message: QueuedMessage) => void): Column<QueuedMessage>[] {
  return [
    {
      title: 'Message',
      width: 12,
      grows: true,
      value: subjectOf,
      cell: (message) => (
        <>
          <button type="button" className="link name clip" onClick={() => open(message)}>
            {cut(subjectOf(message), 200)}
          </button>
          <span className="clip small muted">{detailOf(message)}</span>
        </>
      ),
    },
    exported('Id', ({ id }) => id),
    exported('Details', detailOf),
    { title: 'Kind', width: 6.5, drop: 4, value: ({ kind }) => kind },
    {
      title: 'Media',
      width: 13,
      drop: 2,
      value: ({ mediaName, mediaId }) => mediaName ?? mediaId,
      cell: ({ mediaId, mediaName }) => <MediaLink id={mediaId} name={mediaName} />,
    },
    {
      title: 'Held by',
      width: 13,
      drop: 1,
      hidden: !held,
      value: (m) => (held ? holderOf(m) : ''),
    },
    { title: 'Failures', width: 5.5, drop: 5, numeric: true, value: ({ failures }) => failures },
    { title: 'Priority', width: 5.5, drop: 3, numeric: true, value: ({ priority }) => priority },
  ];
}

export function Browse({ queue }: { queue: Queue }) {
  const [url, change] = useUrlState({ state: 'waiting', where: '' });
  const state = oneOf(['waiting', 'held'], url.state);
  const selector = url.where.trim() || undefined;
  const [draft, setDraft] = useState({ over: url.where, text: url.where });
  if (draft.over !== url.where) setDraft({ over: url.where, text: url.where });
  // "All" would then mean other messages than the filter in the box describes.
  const unapplied = draft.text.trim() !== url.where.trim();
  // If ticked rows left the list, the buttons would come to mean all of them.
  const [choosing, setChoosing] = useState(false);
  const list = useQueuedMessages(queue, { state, selector }, choosing);
  const { selected, column } = useSelection(list.data ?? [], (each) => cut(subjectOf(each), 100));
  if (choosing !== selected.length > 0) setChoosing(!choosing);
  const open = (message: QueuedMessage) => openDialog(<Inspect {...{ queue, message }} />);
  const columns = columnsOf(state === 'held', open);
  const canAct = queue.role !== 'status' && Boolean(list.data?.length);
  const target = selected.length
    ? theseMessages(queue.name, selected)
    : allMatching(queue.name, state, selector);

  // On Enter, not as it is typed: half a selector is an error.
  function filter(event: FormEvent<HTMLFormElement>): void {
    event.preventDefault();
    change({ where: draft.text });
  }

  return (
    <section className="card fills" aria-label="Messages">
      <div className="toolbar">
        <Segments
          label="Messages"
          options={STATES}
          value={state}
          onChange={(state) => change({ state })}
        />
        <form className="search selector" onSubmit={filter}>
          <Search />
          <input
            type="search"
            className="input"
            aria-label="Filter, then press Enter"
            placeholder="Filter, such as length > 1000000"
            maxLength={4000}
            spellCheck={false}
            value={draft.text}
            onChange={({ target }) => setDraft({ ...draft, text: target.value })}
          />
        </form>
        <Button
          compact
          icon={RefreshCw}
          label="Read the queue again"
          run={async () => void (await list.refetch())}
        />
        <span className="grow muted small" role="status">
          {unapplied && 'Press Enter to apply the filter.'}
        </span>
        {canAct && (
          <div className="row wraps">
            <span className="muted">
              {selected.length
                ? `${formatCount(selected.length)} selected`
                : selector
                  ? 'All matching'
                  : 'All'}
              :
            </span>
            <Actions
              compact
              target={target}
              disabledReason={unapplied && selected.length === 0 ? NOT_APPLIED : undefined}
            />
          </div>
        )}
        <ExportButton name="messages" columns={columns} rows={list.all} />
      </div>
      <PagedTable
        label="Messages, in the order of delivery"
        list={list}
        columns={canAct ? [column, ...columns] : columns}
        rowKey={({ id }) => id}
        rowHeight={3.25}
        onOpen={open}
        empty={
          list.more ? (
            <Empty
              icon={Search}
              title="No match so far"
              actions={<Button onClick={list.more}>Search on</Button>}
            />
          ) : selector ? (
            <NoMatch what="message" clear={() => change({ where: '' })} />
          ) : (
            <Empty
              icon={Inbox}
              title={`Nothing is ${state === 'held' ? 'in flight' : 'waiting'}`}
            />
          )
        }
      />
    </section>
  );
}
