import { Play } from 'lucide-react';
import { useRegistry } from '../../queries/etls.js';
import { Button } from '../../ui/Button.js';
import { openDialog } from '../../ui/dialogs.js';
import { UnknownEtlDialog } from './CommandDialog.js';
import { ProcessesButton } from './ProcessesButton.js';

/** For a queue that needs a first process, or more. */
export function StartEtlButton({ queue, children }: { queue: string; children: string }) {
  const serving = useRegistry().data?.filter((etl) => etl.queue === queue);
  if (!serving) return null;
  const etl = serving.find(({ processes }) => processes !== null) ?? serving[0];
  return etl ? (
    <ProcessesButton more etl={etl} icon={Play}>
      {children}
    </ProcessesButton>
  ) : (
    <Button compact icon={Play} onClick={() => openDialog(<UnknownEtlDialog queue={queue} />)}>
      {children}
    </Button>
  );
}
