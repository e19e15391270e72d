import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from '../../ui/Button.js';

/** Says which part of a list is shown. */
export function Narrowed({ clear, children }: { clear: () => void; children: ReactNode }) {
  return (
    <div className="toolbar narrowed">
      <p className="grow">{children}</p>
      <Button variant="ghost" compact icon={X} onClick={clear}>
        Show all
      </Button>
    </div>
  );
}
