import { Command } from 'cmdk';
import { FolderOpen, HardDrive, Layers, Maximize, SunMoon, type LucideIcon } from 'lucide-react';
import { Dialog as Radix } from 'radix-ui';
import { useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { mediaName } from '../domain/media/MediaLink.js';
import { openStartLoad } from '../domain/media/open-start-load.js';
import { useSomeMedia } from '../queries/media.js';
import { useQueues } from '../queries/queues.js';
import { StateBadge } from '../ui/Badge.js';
import { DialogFrame } from '../ui/Dialog.js';
import { closeDialog } from '../ui/dialogs.js';
import { withQuery } from '../ui/url-state.js';
import { NAV } from './pages.js';
import { switchTheme } from './theme.js';

interface Choice {
  id?: string;
  title: string;
  icon: LucideIcon;
  aside?: ReactNode;
  run: () => void;
}

export default function Palette() {
  const navigate = useNavigate();
  const [typed, setTyped] = useState('');
  const search = typed.trim().toLowerCase();
  const media = useSomeMedia({ search, limit: 6 }).data?.items ?? [];
  const queues = useQueues().data ?? [];
  const go = (to: string) => () => void navigate(to);
  const matches = (text: string) => text.toLowerCase().includes(search);
  const matching = (choices: Choice[]) => choices.filter(({ title }) => matches(title));

  const groups: Record<string, Choice[]> = {
    Pages: matching(
      NAV.map(({ title, icon, key, path }) => ({
        title,
        icon,
        aside: <kbd>G {key.toUpperCase()}</kbd>,
        run: go(path),
      })),
    ),
    Actions: matching([
      { title: 'Load a folder', icon: FolderOpen, aside: <kbd>N</kbd>, run: openStartLoad },
      { title: 'Wall mode', icon: Maximize, aside: <kbd>W</kbd>, run: go('/?wall=1') },
      { title: 'Switch theme', icon: SunMoon, aside: <kbd>T</kbd>, run: switchTheme },
    ]),
    // Filtered again here, since the answer to an earlier search is shown until the next one comes.
    Loads: media
      .filter(({ name, path, id }) => matches(`${name}\n${path}\n${id}`))
      .map(({ id, name, state, paused }) => ({
        id,
        title: mediaName(id, name),
        icon: HardDrive,
        aside: <StateBadge state={paused ? 'paused' : state} />,
        run: go(`/loads/${id}`),
      })),
    Queues: matching(
      queues.map(({ name }) => ({
        title: name,
        icon: Layers,
        run: go(withQuery('/queues', { queue: name })),
      })),
    ).slice(0, 6),
  };

  return (
    <DialogFrame wide light>
      <Radix.Title className="unseen">Go to</Radix.Title>
      <Command label="Go to" shouldFilter={false} loop className="palette">
        <Command.Input
          value={typed}
          onValueChange={setTyped}
          maxLength={200}
          placeholder="Go to a page, a load or a queue…"
        />
        <Command.List>
          <Command.Empty>Nothing has that name.</Command.Empty>
          {Object.entries(groups)
            .filter(([, choices]) => choices.length > 0)
            .map(([heading, choices]) => (
              <Command.Group key={heading} heading={heading}>
                {choices.map(({ id, title, icon: Icon, aside, run }) => (
                  <Command.Item
                    key={id ?? title}
                    value={`${heading}:${id ?? title}`}
                    className="option"
                    onSelect={() => {
                      closeDialog();
                      run();
                    }}
                  >
                    <Icon />
                    <span className="grow clip">{title}</span>
                    {aside}
                  </Command.Item>
                ))}
              </Command.Group>
            ))}
        </Command.List>
      </Command>
    </DialogFrame>
  );
}
