import { X } from 'lucide-react';
import { plural } from '#base';
import type { DeadLetter, DeadLetterCause } from '#contract';
import { MediaLink, mediaName } from '../../domain/media/MediaLink.js';
import { formatCount } from '../../format/numbers.js';
import { cut } from '../../format/text.js';
import { useDeadLetters, type DeadLetterFilter } from '../../queries/dead-letters.js';
import { Button } from '../../ui/Button.js';
import { Card } from '../../ui/Card.js';
import { NoMatch } from '../../ui/States.js';
import { exported, type Column } from '../../ui/table/columns.js';
import { ExportButton } from '../../ui/table/ExportButton.js';
import { PagedTable } from '../../ui/table/PagedTable.js';
import { useSelection } from '../../ui/table/selection.js';
import { Age } from '../../ui/Time.js';
import { Actions, subjectOf, targetOf } from './actions.js';
import { inspect } from './Inspect.js';

const COLUMNS: Column<DeadLetter>[] = [
  {
    title: 'File',
    width: 12,
    grows: true,
    value: subjectOf,
    cell: (letter) => (
      <>
        <button type="button" className="link name clip" onClick={() => inspect(letter)}>
          {cut(subjectOf(letter), 200)}
        </button>
        <span className="clip small muted" title={cut(letter.reason, 1000)}>
          {cut(letter.reason, 300)}
        </span>
      </>
    ),
  },
  exported('Why', ({ reason }) => reason),
  {
    title: 'Media',
    width: 11,
    drop: 2,
    value: ({ mediaName, mediaId }) => mediaName ?? mediaId,
    cell: ({ mediaId, mediaName }) => <MediaLink id={mediaId} name={mediaName} />,
  },
  { title: 'Queue', width: 6, drop: 3, value: ({ queue }) => queue },
  exported('ETL', ({ etl }) => etl),
  exported('Tries', ({ tries }) => tries),
  {
    title: 'Set aside',
    width: 6.5,
    drop: 1,
    numeric: true,
    value: ({ createdAt }) => createdAt,
    cell: ({ createdAt }) => <Age at={createdAt} />,
  },
  {
    title: 'Actions',
    head: null,
    width: 5.75,
    cell: (letter) => <Actions target={targetOf([letter])} />,
  },
];

export function DeadLetterTable({
  filter,
  cause,
  clear,
}: {
  filter: DeadLetterFilter;
  cause?: DeadLetterCause;
  clear: () => void;
}) {
  const list = useDeadLetters(filter);
  const { selected, column } = useSelection(list.data ?? [], (letter) =>
    cut(subjectOf(letter), 100),
  );
  const ofOneMedia = (
    <Button compact icon={X} onClick={clear}>
      Only {mediaName(filter.mediaId ?? '', list.data?.[0]?.mediaName ?? null)}
    </Button>
  );
  const actions = (
    <>
      {selected.length > 0 && (
        <Actions target={targetOf(selected)} object={`${formatCount(selected.length)} selected`} />
      )}
      {selected.length === 0 && cause && (
        <Actions
          object={`all ${formatCount(cause.count)}`}
          target={{
            body: { queue: cause.queue, cause: cause.cause },
            title: `${plural(cause.count, 'dead letter')} from ${cause.queue}`,
            which: [cause.cause],
            queues: [cause.queue],
          }}
        />
      )}
      <ExportButton name="dead-letters" columns={COLUMNS} rows={list.all} />
    </>
  );
  return (
    <Card
      fills
      title="Messages"
      note={filter.mediaId ? ofOneMedia : 'newest first'}
      actions={actions}
    >
      <PagedTable
        label="Dead letters"
        list={list}
        columns={[column, ...COLUMNS]}
        rowKey={({ id }) => id}
        rowHeight={3.25}
        onOpen={inspect}
        empty={<NoMatch what="dead letter" clear={clear} />}
      />
    </Card>
  );
}
