import { Ban, Check, ListChecks } from 'lucide-react';
import { describeRule, type Rule } from '#contract';
import { act } from '../../api/act.js';
import { useRules } from '../../queries/access.js';
import { Badge } from '../../ui/Badge.js';
import { RemoveButton } from '../../ui/RemoveButton.js';
import type { Column } from '../../ui/table/columns.js';
import { EditableList } from '../../ui/table/EditableList.js';
import { RuleDialog } from './RuleDialog.js';

const whoOf = ({ user, group }: Rule) => user ?? `group ${group}`;
const whereOf = ({ queue, task }: Rule) =>
  queue ? `queue ${queue}` : task ? `task ${task}` : 'everything';

const COLUMNS: Column<Rule>[] = [
  {
    title: 'Effect',
    width: 6,
    value: ({ effect }) => effect,
    cell: ({ effect }) =>
      effect === 'deny' ? (
        <Badge tone="bad" icon={Ban}>
          Deny
        </Badge>
      ) : (
        <Badge tone="good" icon={Check}>
          Allow
        </Badge>
      ),
  },
  { title: 'Who', width: 7, grows: true, value: whoOf },
  {
    title: 'Action',
    width: 9,
    grows: true,
    value: ({ action }) => action,
    cell: ({ action }) => (
      <span className="mono" title={action}>
        {action}
      </span>
    ),
  },
  { title: 'On', width: 8, grows: true, value: whereOf },
  {
    title: 'Actions',
    head: null,
    width: 3.75,
    cell: (rule) => (
      <RemoveButton
        what="this rule"
        needs="removeRule"
        run={() => act('removeRule', { params: { id: rule.id } })}
      >
        <span className="mono">{describeRule(rule)}</span>
      </RemoveButton>
    ),
  },
];

export function Rules() {
  return (
    <EditableList
      noun="rule"
      rowKey={({ id }) => id}
      from={useRules()}
      columns={COLUMNS}
      icon={ListChecks}
      add={{ needs: 'createRule', dialog: <RuleDialog /> }}
    >
      Roles alone decide. A rule allows a user or a group something more, or denies them something,
      perhaps on certain queues or tasks only.
    </EditableList>
  );
}
