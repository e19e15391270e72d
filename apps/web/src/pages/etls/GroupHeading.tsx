import { ChevronDown, ChevronUp, SlidersHorizontal } from 'lucide-react';
import type { RegisteredEtl } from '#contract';
import { act } from '../../api/act.js';
import { GroupSummary } from '../../domain/etls/GroupSummary.js';
import { ProcessesButton } from '../../domain/etls/ProcessesButton.js';
import { StateBar } from '../../domain/etls/StateBar.js';
import type { EtlGroup } from '../../domain/etls/groups.js';
import { formatCount } from '../../format/numbers.js';
import { Button } from '../../ui/Button.js';
import { Confirm } from '../../ui/Dialog.js';
import { openDialog } from '../../ui/dialogs.js';
import { Backlog } from './Backlog.js';

function askToRetire(title: string, { name, queue }: RegisteredEtl): void {
  async function run(): Promise<string> {
    await act('unregisterEtl', { params: { name }, query: { queue } });
    return `${title} is retired.`;
  }
  openDialog(
    <Confirm danger title={`Retire ${title}?`} verb="Retire it" needs="unregisterEtl" run={run}>
      <p>
        Its routes are removed, and later loads do without it. Their files will not pass through it.
      </p>
      <p>
        Unless another ETL serves the queue <code>{queue}</code>, the work that waits there becomes
        dead letters. Loads that still owe it files then end with errors, and their reports name
        each file.
      </p>
    </Confirm>,
  );
}

interface Props {
  group: EtlGroup;
  open: boolean;
  /** Absent when the group is short enough to be shown whole. */
  toggle?: () => void;
}

export function GroupHeading({ group, open, toggle }: Props) {
  const { registered, counts, stage, title } = group;
  const about = [
    stage > 0 && `stage ${stage}`,
    registered?.mode,
    registered && `queue ${registered.queue}`,
  ];
  return (
    <div className="row etl-heading">
      <strong className="clip">{title}</strong>
      <span className="grow clip muted small">{about.filter(Boolean).join(' · ')}</span>
      <Backlog
        queue={registered?.queue ?? group.processes[0]?.queue ?? undefined}
        rate={group.rate}
      />
      <StateBar counts={counts} />
      <GroupSummary group={group} />
      <span className="etl-processes">
        {registered && (
          <ProcessesButton
            etl={registered}
            variant="ghost"
            icon={SlidersHorizontal}
            label={`Processes of ${title}`}
          />
        )}
      </span>
      <span className="etl-action">
        {toggle ? (
          <Button
            variant="ghost"
            compact
            icon={open ? ChevronUp : ChevronDown}
            aria-expanded={open}
            onClick={toggle}
          >
            {open ? 'Fewer' : `All ${formatCount(group.processes.length)}`}
            <span className="unseen"> of {title}</span>
          </Button>
        ) : (
          registered &&
          counts.busy + counts.idle === 0 && (
            <Button compact needs="unregisterEtl" onClick={() => askToRetire(title, registered)}>
              Retire
            </Button>
          )
        )}
      </span>
    </div>
  );
}
