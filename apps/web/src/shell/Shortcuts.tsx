import { lazy, useEffect } from 'react';
import { useNavigate } from 'react-router';
import { openStartLoad } from '../domain/media/open-start-load.js';
import { currentDialog, openDialog } from '../ui/dialogs.js';
import { NAV } from './pages.js';
import { switchTheme } from './theme.js';

const Palette = lazy(() => import('./Palette.js'));
const ShortcutList = lazy(() => import('./ShortcutList.js'));

const SEQUENCE_MS = 1500;

export function openPalette(): void {
  openDialog(<Palette />);
}

export function openShortcuts(): void {
  openDialog(<ShortcutList />);
}

export function Shortcuts() {
  const navigate = useNavigate();
  useEffect(() => {
    let goPressedAt = -Infinity;
    const actions: Record<string, () => void> = {
      '/': () => {
        const search = document.querySelector<HTMLElement>('main input[type=search]');
        if (search) search.focus();
        else openPalette();
      },
      '?': openShortcuts,
      n: openStartLoad,
      t: switchTheme,
      w: () => void navigate('/?wall=1'),
    };

    function actionFor(event: KeyboardEvent): (() => void) | undefined {
      if (currentDialog.get() || event.altKey) return;
      if (event.ctrlKey || event.metaKey) return event.key === 'k' ? openPalette : undefined;
      if ((event.target as Element).closest('input:not([type=checkbox]), select, textarea')) return;
      const going = event.timeStamp - goPressedAt < SEQUENCE_MS;
      goPressedAt = event.key === 'g' && !going ? event.timeStamp : -Infinity;
      if (!going) return actions[event.key];
      const page = NAV.find(({ key }) => key === event.key);
      return page && (() => void navigate(page.path));
    }

    function onKeyDown(event: KeyboardEvent): void {
      const action = actionFor(event);
      if (!action) return;
      event.preventDefault();
      action();
    }
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, [navigate]);
  return null;
}
