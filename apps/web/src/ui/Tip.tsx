import { Tooltip } from 'radix-ui';
import { useState, type ReactElement } from 'react';

/** Explains its child on hover and on focus. With no text, the child is left as it is. */
export function Tip({ text, children }: { text?: string; children: ReactElement }) {
  const [open, setOpen] = useState(false);
  return (
    <Tooltip.Root open={open && !!text} onOpenChange={setOpen}>
      <Tooltip.Trigger asChild>{children}</Tooltip.Trigger>
      <Tooltip.Portal container={document.querySelector('main')}>
        <Tooltip.Content className="tip" sideOffset={6} collisionPadding={8}>
          {text}
        </Tooltip.Content>
      </Tooltip.Portal>
    </Tooltip.Root>
  );
}
