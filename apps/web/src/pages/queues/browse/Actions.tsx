import { ArrowRightLeft, ArrowUpDown, Trash2, Undo2 } from 'lucide-react';
import { Button } from '../../../ui/Button.js';
import { openDialog } from '../../../ui/dialogs.js';
import { MoveDialog, PriorityDialog, PurgeDialog, ReleaseDialog } from './dialogs.js';
import type { Target } from './target.js';

const ACTIONS = {
  waiting: [
    ['Move', ArrowRightLeft, 'moveMessages', MoveDialog],
    ['Priority', ArrowUpDown, 'reprioritizeMessages', PriorityDialog],
    ['Purge', Trash2, 'purgeMessages', PurgeDialog],
  ],
  held: [['Release', Undo2, 'releaseMessages', ReleaseDialog]],
} as const;

interface Props {
  target: Target;
  compact?: boolean;
  disabledReason?: string;
}

export function Actions({ target, compact, disabledReason }: Props) {
  return ACTIONS[target.state].map(([verb, icon, needs, Ask]) => (
    <Button
      key={verb}
      {...{ compact, icon, needs, disabledReason }}
      on={target.queue}
      onClick={() => openDialog(<Ask target={target} />)}
    >
      {verb}
    </Button>
  ));
}
