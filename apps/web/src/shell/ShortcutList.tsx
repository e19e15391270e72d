import { Dialog } from '../ui/Dialog.js';
import { NAV } from './pages.js';
import { PALETTE_KEYS } from './palette-keys.js';

export default function ShortcutList() {
  const shortcuts = [
    ['Go to anything', PALETTE_KEYS],
    ['Search this page', '/'],
    ['Load a folder', 'N'],
    ['Wall mode', 'W'],
    ['Switch theme', 'T'],
    ['This list', '?'],
    ...NAV.map(({ title, key }) => [title, `G then ${key.toUpperCase()}`]),
  ];
  return (
    <Dialog title="Shortcuts">
      <dl className="stack tight">
        {shortcuts.map(([what, keys]) => (
          <div key={keys} className="row spread">
            <dt>{what}</dt>
            <dd>
              <kbd>{keys}</kbd>
            </dd>
          </div>
        ))}
      </dl>
    </Dialog>
  );
}
