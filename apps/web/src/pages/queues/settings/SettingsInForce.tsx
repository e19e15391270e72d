import { SlidersHorizontal } from 'lucide-react';
import type { Queue } from '#contract';
import { useSettingsInForce } from '../../../queries/queues.js';
import { Button } from '../../../ui/Button.js';
import { Callout } from '../../../ui/Callout.js';
import { openDialog } from '../../../ui/dialogs.js';
import { SettingsDialog } from './SettingsDialog.js';
import { inWords } from './words.js';

export function SettingsInForce({ queue: { name, role } }: { queue: Queue }) {
  const { data, refetch } = useSettingsInForce(name);
  if (!data) return null;
  const { highWater, lowWater } = data.settings;
  const marksOnly = role !== 'work';
  const rule = data.rules.find(({ pattern }) => pattern === name) ?? {
    pattern: name,
    settings: {},
  };
  const change = (
    <Button
      compact
      needs="replaceQueueSettings"
      onClick={() => openDialog(<SettingsDialog {...{ rule, marksOnly }} onSaved={refetch} />)}
    >
      Change the settings
    </Button>
  );
  const words = inWords(marksOnly ? { highWater, lowWater } : data.settings);
  return (
    <Callout tone="quiet" icon={SlidersHorizontal} actions={change}>
      {words[0]!.toUpperCase() + words.slice(1)}
    </Callout>
  );
}
