import { FolderOpen } from 'lucide-react';
import { lazy } from 'react';
import { Button } from '../../ui/Button.js';
import { openDialog } from '../../ui/dialogs.js';

const StartLoadDialog = lazy(() => import('./StartLoadDialog.js'));

export function openStartLoad(): void {
  openDialog(<StartLoadDialog />);
}

export function StartLoadButton() {
  return (
    <Button variant="primary" icon={FolderOpen} needs="startLoad" onClick={openStartLoad}>
      Load a folder
    </Button>
  );
}
