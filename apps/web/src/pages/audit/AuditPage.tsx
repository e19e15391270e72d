import { ScrollText } from 'lucide-react';
import { useAudit } from '../../queries/access.js';
import { Page } from '../../ui/Page.js';
import { SearchBox } from '../../ui/SearchBox.js';
import { Segments } from '../../ui/Segments.js';
import { Empty, NoMatch } from '../../ui/States.js';
import { ExportButton } from '../../ui/table/ExportButton.js';
import { PagedTable } from '../../ui/table/PagedTable.js';
import { oneOf, useUrlState } from '../../ui/url-state.js';
import { COLUMNS, inspect, OUTCOMES } from './columns.js';

const NO_FILTER = { search: '', outcome: '', from: '', to: '' };
const CHOICES = ['', 'done', 'refused', 'failed', 'unfinished'] as const;

/** Local midnight, so many days after a date as a date field gives it. */
function midnight(date: string, daysLater: number): string | undefined {
  const day = new Date(`${date}T00:00`);
  if (!/^[1-8]\d{3}-/.test(date) || Number.isNaN(+day)) return undefined;
  day.setDate(day.getDate() + daysLater);
  return day.toISOString();
}

export default function AuditPage() {
  const [url, change] = useUrlState(NO_FILTER);
  const outcome = oneOf(CHOICES, url.outcome);
  const list = useAudit({
    search: url.search.trim(),
    outcome: outcome || undefined,
    since: midnight(url.from, 0),
    until: midnight(url.to, 1),
  });
  const empty = Object.values(url).some(Boolean) ? (
    <NoMatch what="entry" clear={() => change(NO_FILTER)} />
  ) : (
    <Empty icon={ScrollText} title="Nothing has been done yet" />
  );
  return (
    <Page title="Audit" about="Every action, sign-in and refusal, newest first.">
      <div className="card fills">
        <div className="toolbar">
          <SearchBox
            label="Search by user, action, path or GUID"
            value={url.search}
            onChange={(search) => change({ search })}
          />
          <Segments
            label="Outcome"
            value={outcome}
            onChange={(outcome) => change({ outcome })}
            options={CHOICES.map((value) => ({
              value,
              label: value ? OUTCOMES[value].label : 'All',
            }))}
          />
          {(['from', 'to'] as const).map((end) => (
            <label key={end} className="row">
              <span className="muted">{end === 'from' ? 'From' : 'To'}</span>
              <input
                type="date"
                className="input"
                value={url[end]}
                onChange={(event) => change({ [end]: event.target.value })}
              />
            </label>
          ))}
          <span className="grow" />
          <ExportButton name="audit" columns={COLUMNS} rows={list.all} />
        </div>
        <PagedTable
          label="Audit entries"
          list={list}
          columns={COLUMNS}
          rowKey={({ id }) => id}
          rowHeight={3.25}
          view={JSON.stringify(url)}
          onOpen={inspect}
          empty={empty}
        />
      </div>
    </Page>
  );
}
