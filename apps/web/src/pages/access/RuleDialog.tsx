import { useId, useState } from 'react';
import { matchesGlob } from '#base';
import { isGrantable, type Rule } from '#contract';
import { act } from '../../api/act.js';
import { useActions, useGroups, useUsers } from '../../queries/access.js';
import { Choice } from '../../ui/Choice.js';
import { Confirm } from '../../ui/Dialog.js';
import { Field } from '../../ui/Field.js';

const EFFECTS = [
  { value: 'deny', label: 'Deny' },
  { value: 'allow', label: 'Allow' },
] as const;

function inWords(names: string[]): string {
  if (names.length === 0) return 'No action fits.';
  return `Covers ${names.slice(0, 6).join(', ')}${names.length > 6 ? ` and ${names.length - 6} more` : ''}.`;
}

export function RuleDialog() {
  const suggestions = useId();
  const actions = useActions().data ?? [];
  const people = [
    ...(useGroups().data ?? []).map(({ name }) => ({
      value: `group:${name}`,
      label: `group ${name}`,
    })),
    ...(useUsers().data ?? []).map(({ name }) => ({ value: `user:${name}`, label: name })),
  ];
  const [effect, setEffect] = useState<Rule['effect']>('deny');
  const [chosen, setChosen] = useState<string>();
  const [action, setAction] = useState('');
  const [narrowed, setNarrowed] = useState({ queue: '', task: '' });
  const who = chosen ?? people[0]?.value ?? '';
  const fitting = actions.filter(
    ({ name }) => matchesGlob(action.trim(), name) && (effect === 'deny' || isGrantable(name)),
  );
  const kinds = (['queue', 'task'] as const).filter((kind) =>
    fitting.some(({ scope }) => scope === kind),
  );
  const given = kinds.filter((kind) => narrowed[kind].trim());
  const covered = fitting.filter(({ scope }) => given.every((kind) => kind === scope));

  async function run(): Promise<string> {
    const [kind, name] = who.split(':') as ['user' | 'group', string];
    const where = Object.fromEntries(given.map((kind) => [kind, narrowed[kind]]));
    await act('createRule', { body: { effect, [kind]: name, action, ...where } });
    return 'Added the rule. It applies at once.';
  }

  return (
    <Confirm
      title="Add a rule"
      verb="Add the rule"
      needs="createRule"
      disabledReason={who ? undefined : 'Add a user or a group first.'}
      run={run}
    >
      <div className="fields">
        <Choice label="Effect" options={EFFECTS} value={effect} onChange={setEffect} />
        <Choice label="Who" options={people} value={who} onChange={setChosen} />
      </div>
      <Field
        label="Action"
        hint={
          action.trim()
            ? inWords(covered.map(({ name }) => name))
            : 'One action, or several with *, such as queue.*'
        }
        list={suggestions}
        required
        maxLength={100}
        value={action}
        onChange={(event) => setAction(event.target.value)}
      />
      <datalist id={suggestions}>
        {actions.map(({ name, summary }) => (
          <option key={name} value={name} label={summary} />
        ))}
      </datalist>
      {kinds.map((kind) => (
        <Field
          key={kind}
          label={`Only on the ${kind}`}
          hint={`A name, or a pattern with *. Empty means every ${kind}.`}
          maxLength={100}
          value={narrowed[kind]}
          onChange={(event) => setNarrowed({ ...narrowed, [kind]: event.target.value })}
        />
      ))}
      <p className="muted small">
        A rule that denies beats the role, and beats any rule that allows.
      </p>
    </Confirm>
  );
}
