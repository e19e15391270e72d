import { ChevronDown, ChevronRight } from 'lucide-react';
import { act } from '../../api/act.js';
import type { EtlGroup } from '../../etls/groups.js';
import { GroupSummary } from '../../etls/GroupSummary.js';
import { formatRate } from '../../format/numbers.js';
import { Button } from '../../kit/Button.js';
import { Confirm } from '../../kit/Dialog.js';
import { openDialog } from '../../kit/dialogs.js';

function askToRetire(name: string): void {
  async function run(): Promise<string> {
    await act('unregisterEtl', { params: { name } });
    return `${name} is retired.`;
  }
  openDialog(
    <Confirm danger title={`Retire ${name}?`} verb="Retire it" needs="unregisterEtl" run={run}>
      <p>
        Its routes are removed, and later loads do without it. Their files will not pass through it.
      </p>
    </Confirm>,
  );
}

export function GroupHeading({
  group,
  open,
  toggle,
}: {
  group: EtlGroup;
  open: boolean;
  toggle: () => void;
}) {
  const { registered, counts, stage } = group;
  const about = [
    stage > 0 && `stage ${stage}`,
    registered?.mode,
    registered && `queue ${registered.queue}`,
  ];
  return (
    <div className="row">
      <button type="button" className="row group-toggle" aria-expanded={open} onClick={toggle}>
        {open ? <ChevronDown /> : <ChevronRight />}
        <strong className="clip">{group.title}</strong>
      </button>
      <span className="grow clip muted small">{about.filter(Boolean).join(' · ')}</span>
      {group.rate > 0 && <span className="muted small figure">{formatRate(group.rate)} ·</span>}
      <GroupSummary group={group} />
      {registered && counts.busy + counts.idle === 0 && (
        <Button compact needs="unregisterEtl" onClick={() => askToRetire(group.name)}>
          Retire
        </Button>
      )}
    </div>
  );
}
