import { Cpu, MailX, Pencil, Repeat } from 'lucide-react';
import { useNavigate } from 'react-router';
import type { Media } from '#contract';
import { TaskDialog } from '../../domain/maintenance/TaskDialog.js';
import { TASKS } from '../../domain/maintenance/tasks.js';
import { mediaName } from '../../domain/media/MediaLink.js';
import { isFinished } from '../../domain/media/outcome.js';
import { useRefusal } from '../../queries/refusal.js';
import { Menu, type MenuItem } from '../../ui/Menu.js';
import { openDialog } from '../../ui/dialogs.js';
import { withQuery } from '../../ui/url-state.js';
import { RenameDialog } from './RenameDialog.js';
import { RerunDialog } from './RerunDialog.js';

const MEDIA_TASKS = ['set-primary-photo', 'reindex-media', 'import-tpif', 'delete-media'] as const;

export function MoreActions({ media }: { media: Media }) {
  const { id, name } = media;
  const navigate = useNavigate();
  const disabledReason = useRefusal('startMaintenance');
  const renameRefusal = useRefusal('renameMedia');
  const rerunRefusal = useRefusal('rerunMedia');
  const target = { kind: 'media', id, name: mediaName(id, name) } as const;
  const items: MenuItem[] = MEDIA_TASKS.map((task) => ({
    title: `${TASKS[task].title}…`,
    icon: TASKS[task].icon,
    disabledReason,
    run: () => openDialog(<TaskDialog task={task} target={target} />),
  }));
  items.unshift({
    title: 'Run an ETL…',
    icon: Repeat,
    disabledReason: rerunRefusal ?? (isFinished(media) ? undefined : 'The load has not ended.'),
    run: () => openDialog(<RerunDialog media={media} />),
  });
  items.unshift({
    title: 'Rename or move…',
    icon: Pencil,
    disabledReason: renameRefusal,
    run: () => openDialog(<RenameDialog media={media} />),
  });
  const go = (path: string, query: Record<string, string>) => () =>
    void navigate(withQuery(path, query));
  if (media.deadLetters > 0)
    items.unshift({
      title: 'Its dead letters',
      icon: MailX,
      run: go('/dead-letters', { mediaId: id }),
    });
  if (!isFinished(media))
    items.unshift({ title: 'Its processes', icon: Cpu, run: go('/etls', { search: id }) });
  return <Menu label="More" items={items} />;
}
