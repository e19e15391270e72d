import { useState } from 'react';
import type { QueueSettings, SettingsRule } from '#contract';
import { act } from '../../../api/act.js';
import { Choice } from '../../../ui/Choice.js';
import { Confirm } from '../../../ui/Dialog.js';
import { Field } from '../../../ui/Field.js';
import { QueueField } from '../controls/fields.js';

type Amount = Exclude<keyof QueueSettings, 'whenFull'>;

const AMOUNTS: [name: Amount, label: string, hint: string][] = [
  ['highWater', 'High-water mark', 'Congested from this depth'],
  ['lowWater', 'Low-water mark', 'Clear below this depth'],
  ['maxLength', 'Maximum length', 'Messages that may wait'],
  ['tries', 'Tries', 'Before it is a dead letter'],
  ['retryAfterMs', 'First retry, in seconds', 'Each later wait is 4 times as long'],
  ['expireAfterMs', 'Expiry, in seconds', 'Then it is a dead letter'],
  ['prefetch', 'Prefetch', 'Held by one process at most'],
];
const WHEN_FULL = [
  { value: '', label: 'As other rules say' },
  { value: 'wait', label: 'The sender waits' },
  { value: 'refuse', label: 'The sender is refused' },
] as const;

const unitOf = (name: Amount): number => (name.endsWith('Ms') ? 1000 : 1);

interface Props {
  rule?: SettingsRule;
  /** For a queue that carries no work. */
  marksOnly?: boolean;
  onSaved?: () => void;
}

/** Edits a rule, or adds one. A setting that is switched off, which the API calls null, is 0 here. */
export function SettingsDialog({ rule, marksOnly, onSaved }: Props) {
  const [pattern, setPattern] = useState(rule?.pattern ?? '');
  const [whenFull, setWhenFull] = useState(rule?.settings.whenFull ?? '');
  const [typed, setTyped] = useState(() =>
    AMOUNTS.map(([name]) => {
      const value = rule?.settings[name];
      return value === undefined ? '' : String((value ?? 0) / unitOf(name));
    }),
  );

  async function run(): Promise<string> {
    const amounts = AMOUNTS.flatMap(([name], index) =>
      typed[index]
        ? [[name, Math.round(Number(typed[index]) * unitOf(name)) || null] as const]
        : [],
    );
    const body = {
      ...Object.fromEntries(amounts),
      ...(whenFull && { whenFull: whenFull as QueueSettings['whenFull'] }),
    };
    await act(rule ? 'replaceQueueSettings' : 'changeQueueSettings', { params: { pattern }, body });
    onSaved?.();
    return `Saved the settings of ${pattern}.`;
  }

  return (
    <Confirm
      title={rule ? `Settings of ${rule.pattern}` : 'Add a rule'}
      verb="Save"
      needs="replaceQueueSettings"
      run={run}
    >
      {!rule && (
        <QueueField
          label="Queue"
          hint="A name, or a pattern with * and ?"
          value={pattern}
          onChange={setPattern}
        />
      )}
      <div className="fields">
        {AMOUNTS.slice(0, marksOnly ? 2 : undefined).map(([name, label, hint], index) => (
          <Field
            key={name}
            {...{ label, hint }}
            type="number"
            min={name === 'tries' ? 1 : 0}
            step={name.endsWith('Ms') ? 'any' : 1}
            value={typed[index]}
            onChange={(event) => setTyped(typed.with(index, event.target.value))}
          />
        ))}
      </div>
      {!marksOnly && (
        <Choice
          label="When it is full"
          options={WHEN_FULL}
          value={whenFull}
          onChange={setWhenFull}
        />
      )}
      <p className="muted small">
        An empty field leaves the setting to a wildcard or the default. 0 switches it off.
      </p>
    </Confirm>
  );
}
