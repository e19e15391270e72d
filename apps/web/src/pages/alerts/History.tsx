import { Bell } from 'lucide-react';
import { Link } from 'react-router';
import type { Alert } from '#contract';
import { SEVERITIES } from '../../domain/alerts/alert-display.js';
import { spanBetween } from '../../domain/media/outcome.js';
import { usePastAlerts } from '../../queries/alerts.js';
import { Badge } from '../../ui/Badge.js';
import { TONE_ICONS } from '../../ui/Callout.js';
import { Card } from '../../ui/Card.js';
import { Dialog } from '../../ui/Dialog.js';
import { openDialog } from '../../ui/dialogs.js';
import { Empty } from '../../ui/States.js';
import { Facts } from '../../ui/Stats.js';
import { exported, type Column } from '../../ui/table/columns.js';
import { ExportButton } from '../../ui/table/ExportButton.js';
import { PagedTable } from '../../ui/table/PagedTable.js';
import { Age, Time } from '../../ui/Time.js';

const lasted = ({ kind, raisedAt, clearedAt }: Alert) =>
  kind === 'load-finished' ? null : spanBetween(raisedAt, clearedAt);

function SeverityBadge({ alert }: { alert: Alert }) {
  const { tone, label } = SEVERITIES[alert.severity];
  return (
    <Badge tone={tone} icon={TONE_ICONS[tone]}>
      {label}
    </Badge>
  );
}

function showAlert(alert: Alert): void {
  openDialog(
    <Dialog title={alert.title}>
      <Facts
        facts={{
          Severity: <SeverityBadge alert={alert} />,
          Detail: alert.detail || null,
          Load: alert.mediaId && (
            <Link className="link" to={`/loads/${alert.mediaId}`}>
              See the load
            </Link>
          ),
          Raised: <Time at={alert.raisedAt} />,
          Lasted: lasted(alert),
          'Acknowledged by': alert.acknowledgedBy,
        }}
      />
    </Dialog>,
  );
}

const COLUMNS: Column<Alert>[] = [
  {
    title: 'Severity',
    width: 7,
    value: ({ severity }) => severity,
    cell: (alert) => <SeverityBadge alert={alert} />,
  },
  {
    title: 'Alert',
    width: 12,
    grows: true,
    value: ({ title }) => title,
    cell: (alert) => (
      <button type="button" className="link name" onClick={() => showAlert(alert)}>
        {alert.title}
      </button>
    ),
  },
  { title: 'Detail', width: 16, grows: true, drop: 3, value: ({ detail }) => detail },
  { title: 'Lasted', width: 6.5, drop: 2, numeric: true, cell: lasted },
  {
    title: 'Raised',
    width: 6.5,
    drop: 1,
    numeric: true,
    value: ({ raisedAt }) => raisedAt,
    cell: ({ raisedAt }) => <Age at={raisedAt} />,
  },
  exported('Cleared', ({ clearedAt }) => clearedAt),
  exported('Kind', ({ kind }) => kind),
  exported('Acknowledged by', ({ acknowledgedBy }) => acknowledgedBy),
];

export function History() {
  const list = usePastAlerts();
  return (
    <Card
      fills
      title="History"
      note="cleared alerts and finished loads"
      actions={<ExportButton name="alerts" columns={COLUMNS} rows={list.all} />}
    >
      <PagedTable
        label="Past alerts"
        list={list}
        columns={COLUMNS}
        rowKey={({ id }) => id}
        onOpen={showAlert}
        empty={
          <Empty icon={Bell} title="Nothing has happened yet">
            An alert moves here when its cause is gone.
          </Empty>
        }
      />
    </Card>
  );
}
