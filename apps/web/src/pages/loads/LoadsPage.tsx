import { X } from 'lucide-react';
import { useNavigate } from 'react-router';
import { NoLoadsYet } from '../../domain/media/NoLoadsYet.js';
import { StartLoadButton } from '../../domain/media/open-start-load.js';
import { formatLocal, readInstant } from '../../format/time.js';
import { useInvestigations, useMediaList } from '../../queries/media.js';
import { useStatus } from '../../queries/status.js';
import { Button } from '../../ui/Button.js';
import { Page } from '../../ui/Page.js';
import { SearchBox } from '../../ui/SearchBox.js';
import { Segments } from '../../ui/Segments.js';
import { NoMatch } from '../../ui/States.js';
import { ExportButton } from '../../ui/table/ExportButton.js';
import { PagedTable } from '../../ui/table/PagedTable.js';
import { oneOf, useUrlState } from '../../ui/url-state.js';
import { COLUMNS } from './columns.js';

const NO_FILTER = { search: '', state: '', investigation: '', since: '' };
const STATES = ['', 'loading', 'stalled', 'finished', 'complete', 'complete-with-errors'] as const;
// prettier-ignore
const SORTS = ['started', 'finished', 'duration', 'errors', 'name', 'percent', 'sent', 'state'] as const;

export default function LoadsPage() {
  const navigate = useNavigate();
  const [url, change] = useUrlState({ ...NO_FILTER, sort: 'started', order: 'desc' });
  const state = oneOf(STATES, url.state);
  const sort = oneOf(SORTS, url.sort);
  const order = oneOf(['desc', 'asc'], url.order);
  const finishedSince = readInstant(url.since);
  const list = useMediaList({
    search: url.search.trim(),
    state: state || undefined,
    investigationId: url.investigation,
    finishedSince,
    first: 'stalled',
    sort,
    order,
  });
  const investigations = useInvestigations().data ?? [];
  const counts = useStatus((status) => status.media);
  const total = Object.values(counts).reduce((sum, count) => sum + count);

  return (
    <Page title="Loads" actions={<StartLoadButton />}>
      <div className="card fills">
        <div className="toolbar">
          <SearchBox
            label="Search by name, path or GUID"
            value={url.search}
            onChange={(search) => change({ search })}
          />
          <Segments
            label="State"
            value={state}
            onChange={(state) => change({ state })}
            options={[
              { value: '', label: 'All', count: total },
              {
                value: 'loading',
                label: counts.paused > 0 ? 'Loading or paused' : 'Loading',
                count: counts.loading,
              },
              { value: 'stalled', label: 'Stalled', count: counts.stalled },
              {
                value: 'finished',
                label: 'Ended',
                count: counts.complete + counts.completeWithErrors,
              },
              { value: 'complete', label: 'Complete', count: counts.complete },
              {
                value: 'complete-with-errors',
                label: 'With errors',
                count: counts.completeWithErrors,
              },
            ]}
          />
          {investigations.length > 0 && (
            <select
              className="input"
              aria-label="Investigation"
              value={url.investigation}
              onChange={(event) => change({ investigation: event.target.value })}
            >
              <option value="">Any investigation</option>
              {investigations.map(({ id, name }) => (
                <option key={id} value={id}>
                  {name}
                </option>
              ))}
            </select>
          )}
          {finishedSince && (
            <Button compact icon={X} onClick={() => change({ since: '' })}>
              Ended since {formatLocal(finishedSince)}
            </Button>
          )}
          <span className="grow" />
          <ExportButton name="loads" columns={COLUMNS} rows={list.all} />
        </div>
        <PagedTable
          label="Loads"
          list={list}
          columns={COLUMNS}
          rowKey={({ id }) => id}
          rowHeight={3.25}
          sort={{ by: sort, order, onChange: (sort, order) => change({ sort, order }) }}
          onOpen={({ id }) => void navigate(`/loads/${id}`)}
          empty={
            total === 0 ? <NoLoadsYet /> : <NoMatch what="load" clear={() => change(NO_FILTER)} />
          }
        />
      </div>
    </Page>
  );
}
