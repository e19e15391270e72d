import { Pencil } from 'lucide-react';
import type { ReactNode } from 'react';
import type { RouteName } from '../../../api/client.js';
import { Button } from '../../../ui/Button.js';
import { openDialog } from '../../../ui/dialogs.js';

export function EditButton({
  what,
  needs,
  dialog,
}: {
  what: string;
  needs: RouteName;
  dialog: ReactNode;
}) {
  return (
    <Button
      variant="ghost"
      compact
      icon={Pencil}
      label={`Edit ${what}`}
      needs={needs}
      onClick={() => openDialog(dialog)}
    />
  );
}
