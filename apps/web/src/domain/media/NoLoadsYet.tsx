import { HardDrive } from 'lucide-react';
import { Empty } from '../../ui/States.js';
import { StartLoadButton } from './open-start-load.js';

export function NoLoadsYet() {
  return (
    <Empty
      icon={HardDrive}
      tone="active"
      title="Nothing has been loaded yet"
      actions={<StartLoadButton />}
    >
      Pick a folder and watch it pass through every stage. A load that starts elsewhere on the bus
      appears here by itself.
    </Empty>
  );
}
