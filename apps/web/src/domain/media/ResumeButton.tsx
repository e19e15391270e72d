import { Play } from 'lucide-react';
import { act } from '../../api/act.js';
import { Button } from '../../ui/Button.js';

export function ResumeButton({ queue, compact }: { queue: string; compact?: boolean }) {
  const run = () => act('resumeQueue', { params: { queue } }).then(() => `Resumed ${queue}.`);
  return (
    <Button compact={compact} icon={Play} needs="resumeQueue" on={queue} run={run}>
      Resume the queue
    </Button>
  );
}
