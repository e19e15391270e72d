import { Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { RouteName } from '../api/client.js';
import { Button } from './Button.js';
import { Confirm } from './Dialog.js';
import { openDialog } from './dialogs.js';

interface RemoveProps {
  verb?: string;
  /** Such as `the user night-shift`. */
  what: string;
  needs: RouteName;
  run: () => Promise<unknown>;
  /** What follows from it. */
  children: ReactNode;
}

export function RemoveButton({ verb = 'Remove', what, needs, run, children }: RemoveProps) {
  const dialog = (
    <Confirm
      danger
      title={`${verb} ${what}?`}
      verb={verb}
      needs={needs}
      run={() => run().then(() => `${verb}d ${what}.`)}
    >
      <p className="wrap">{children}</p>
    </Confirm>
  );
  return (
    <Button
      variant="ghost"
      compact
      icon={Trash2}
      label={`${verb} ${what}`}
      needs={needs}
      onClick={() => openDialog(dialog)}
    />
  );
}
