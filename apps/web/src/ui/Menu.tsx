import { Ellipsis, type LucideIcon } from 'lucide-react';
import { DropdownMenu } from 'radix-ui';
import { useRef } from 'react';

export interface MenuItem {
  title: string;
  icon: LucideIcon;
  disabledReason?: string;
  run: () => void;
}

/** Actions that are too seldom used to have a button each. */
export function Menu({ label, items }: { label: string; items: MenuItem[] }) {
  const chosen = useRef<MenuItem>(null);
  // Once the focus is back on the button, so that a dialog knows where to return it.
  function runChosen(): void {
    if (chosen.current) setTimeout(chosen.current.run);
    chosen.current = null;
  }
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger className="button square" aria-label={label}>
        <Ellipsis />
      </DropdownMenu.Trigger>
      <DropdownMenu.Portal container={document.querySelector('main')}>
        <DropdownMenu.Content
          className="menu"
          align="end"
          sideOffset={4}
          collisionPadding={8}
          onCloseAutoFocus={runChosen}
        >
          {items.map((item) => (
            <DropdownMenu.Item
              key={item.title}
              className="option"
              aria-disabled={!!item.disabledReason}
              onSelect={(event) => {
                if (item.disabledReason) event.preventDefault();
                else chosen.current = item;
              }}
            >
              <item.icon />
              <span>
                {item.title}
                {item.disabledReason && <span className="clip small">{item.disabledReason}</span>}
              </span>
            </DropdownMenu.Item>
          ))}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}
