import { Ban, CircleAlert, CircleCheck, CircleDashed } from 'lucide-react';
import type { AuditEntry } from '#contract';
import { formatCount } from '../../format/numbers.js';
import { cut } from '../../format/text.js';
import { formatUtc } from '../../format/time.js';
import { Badge, type StateLook } from '../../ui/Badge.js';
import { Dialog } from '../../ui/Dialog.js';
import { openDialog } from '../../ui/dialogs.js';
import { RowColumns } from '../../ui/LongText.js';
import { exported, type Column } from '../../ui/table/columns.js';
import { Time } from '../../ui/Time.js';

export const OUTCOMES: Record<AuditEntry['outcome'], StateLook> = {
  done: { tone: 'good', icon: CircleCheck, label: 'Done' },
  refused: { tone: 'bad', icon: Ban, label: 'Refused' },
  failed: { tone: 'warning', icon: CircleAlert, label: 'Failed' },
  unfinished: { tone: 'quiet', icon: CircleDashed, label: 'Unfinished' },
};

function Outcome({ entry: { outcome, times } }: { entry: AuditEntry }) {
  const { tone, icon, label } = OUTCOMES[outcome];
  return (
    <Badge tone={tone} icon={icon}>
      {label}
      {times > 1 && ` ×${formatCount(times)}`}
    </Badge>
  );
}

function targetInWords({ target }: AuditEntry): string {
  return Object.entries(target)
    .map(([name, value]) => `${name}: ${typeof value === 'string' ? value : JSON.stringify(value)}`)
    .join(', ');
}

export function inspect(entry: AuditEntry): void {
  const { id, at, actor, via, action, address, detail, target } = entry;
  openDialog(
    <Dialog wide title={`Audit entry ${id}`}>
      <dl className="facts">
        <dt>When</dt>
        <dd>{formatUtc(at)}</dd>
        <dt>Who</dt>
        <dd>
          {[actor, via && `by ${via}`, address && `from ${address}`].filter(Boolean).join(', ')}
        </dd>
        <dt>Action</dt>
        <dd className="mono">{action}</dd>
        <dt>Outcome</dt>
        <dd>
          <Outcome entry={entry} /> {detail}
        </dd>
      </dl>
      {Object.keys(target).length > 0 && (
        <div className="code">
          <RowColumns row={target} />
        </div>
      )}
    </Dialog>,
  );
}

export const COLUMNS: Column<AuditEntry>[] = [
  exported('Entry', ({ id }) => id),
  { title: 'When', width: 12, drop: 1, value: ({ at }) => at, cell: ({ at }) => <Time at={at} /> },
  {
    title: 'Who',
    width: 8,
    value: ({ actor }) => actor,
    cell: ({ actor, via }) => (
      <>
        <span className="name clip" title={actor}>
          {actor}
        </span>
        <span className="clip small muted">{via}</span>
      </>
    ),
  },
  exported('By', ({ via }) => via),
  {
    title: 'Action',
    width: 7,
    grows: true,
    value: ({ action }) => action,
    cell: (entry) => (
      <>
        <button type="button" className="link mono clip" onClick={() => inspect(entry)}>
          {entry.action}
        </button>
        <span className="clip small muted">{cut(targetInWords(entry), 300)}</span>
      </>
    ),
  },
  exported('Target', ({ target }) => JSON.stringify(target)),
  {
    title: 'Outcome',
    width: 8,
    value: ({ outcome }) => outcome,
    cell: (entry) => <Outcome entry={entry} />,
  },
  exported('Times', ({ times }) => times),
  { title: 'Why', width: 14, grows: true, drop: 2, value: ({ detail }) => detail },
  { title: 'From', width: 8, drop: 3, value: ({ address }) => address },
];
