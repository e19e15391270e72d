import { SlidersHorizontal } from 'lucide-react';
import type { SettingsRule } from '#contract';
import { act } from '../../../api/act.js';
import { useSettingsRules } from '../../../queries/queues.js';
import { RemoveButton } from '../../../ui/RemoveButton.js';
import type { Column } from '../../../ui/table/columns.js';
import { EditableList } from '../../../ui/table/EditableList.js';
import { EditButton } from '../controls/EditButton.js';
import { SettingsDialog } from './SettingsDialog.js';
import { inWords } from './words.js';

const COLUMNS: Column<SettingsRule>[] = [
  { title: 'Queues', width: 8, value: ({ pattern }) => pattern },
  { title: 'Settings', width: 6, grows: true, value: ({ settings }) => inWords(settings) },
  {
    title: 'Actions',
    head: null,
    width: 5.75,
    cell: (rule) => (
      <div className="row end">
        <EditButton
          what={`the rule for ${rule.pattern}`}
          needs="replaceQueueSettings"
          dialog={<SettingsDialog rule={rule} />}
        />
        <RemoveButton
          what={`the rule for ${rule.pattern}`}
          needs="removeQueueSettings"
          run={() => act('removeQueueSettings', { params: { pattern: rule.pattern } })}
        >
          Its queues go back to what other rules or the defaults say.
        </RemoveButton>
      </div>
    ),
  },
];

export function Rules() {
  return (
    <EditableList
      noun="rule"
      from={useSettingsRules()}
      columns={COLUMNS}
      rowKey={({ pattern }) => pattern}
      icon={SlidersHorizontal}
      add={{ needs: 'changeQueueSettings', dialog: <SettingsDialog /> }}
    >
      Every queue has the defaults: no maximum length, three tries, no expiry. A rule changes them
      for one queue, or for all that fit a pattern.
    </EditableList>
  );
}
