import { Keyboard, Menu, Search, SunMoon, X } from 'lucide-react';
import { useState } from 'react';
import { Link, NavLink } from 'react-router';
import { formatCompact } from '../format/numbers.js';
import { useFiguresAreOld, useStatus } from '../queries/status.js';
import { Badge } from '../ui/Badge.js';
import { Button } from '../ui/Button.js';
import { TONE_ICONS } from '../ui/Callout.js';
import { Account } from './Account.js';
import { Brand } from './Brand.js';
import { NAV } from './pages.js';
import { PALETTE_KEYS } from './palette-keys.js';
import { openPalette, openShortcuts } from './Shortcuts.js';
import { switchTheme } from './theme.js';

type Entry = (typeof NAV)[number];

function Count({ of }: { of: NonNullable<Entry['count']> }) {
  const { value, tone, meaning } = useStatus(of);
  if (value === 0) return null;
  return (
    <Badge
      tone={tone}
      icon={tone === 'quiet' ? undefined : TONE_ICONS[tone]}
      title={`${value} ${meaning}`}
    >
      <span className="figure">{formatCompact(value)}</span>
      <span className="unseen"> {meaning}</span>
    </Badge>
  );
}

function Node() {
  const old = useFiguresAreOld();
  const { verbose, about } = useStatus(({ verbose, node, leader, version }) => ({
    verbose,
    about: `Les ${version} on ${node}${leader ? ', the leader' : ''}`,
  }));
  return (
    <div className="row grow small muted" title={about}>
      <span className="pulse" data-tone={old ? 'bad' : 'good'} />
      {old ? 'Not live' : 'Live'}
      {verbose && <Badge tone="active">Verbose</Badge>}
    </div>
  );
}

export function Sidebar() {
  const [open, setOpen] = useState(false);
  const sections = [...new Set(NAV.map(({ section }) => section))];
  return (
    <header className="sidebar" data-open={open}>
      <button
        type="button"
        className="skip button"
        onClick={() => document.querySelector('main')?.focus()}
      >
        Skip to the page
      </button>
      <div className="row spread sidebar-top">
        <Link to="/">
          <Brand />
        </Link>
        <span className="sidebar-toggle">
          <Button
            variant="ghost"
            icon={open ? X : Menu}
            aria-label="Menu"
            aria-expanded={open}
            onClick={() => setOpen(!open)}
          />
        </span>
      </div>
      <div className="sidebar-rest">
        <button type="button" className="button sidebar-search" onClick={openPalette}>
          <Search />
          <span className="grow">Go to…</span>
          <kbd>{PALETTE_KEYS}</kbd>
        </button>
        <nav aria-label="Pages">
          {sections.map((section) => (
            <div key={section ?? ''}>
              {section && <p className="sidebar-section">{section}</p>}
              {NAV.filter((entry) => entry.section === section).map(
                ({ path, title, icon: Icon, count }) => (
                  <NavLink
                    key={path}
                    to={path}
                    className="sidebar-link"
                    onClick={() => setOpen(false)}
                  >
                    <Icon />
                    <span className="grow">{title}</span> {count && <Count of={count} />}
                  </NavLink>
                ),
              )}
            </div>
          ))}
        </nav>
        <div className="sidebar-foot">
          <Account />
          <Node />
          <Button
            variant="ghost"
            compact
            icon={SunMoon}
            label="Switch theme"
            onClick={switchTheme}
          />
          <Button
            variant="ghost"
            compact
            icon={Keyboard}
            label="Shortcuts"
            onClick={openShortcuts}
          />
        </div>
      </div>
    </header>
  );
}
