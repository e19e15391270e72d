import { useId } from 'react';
import { useQueues } from '../../../queries/queues.js';
import { Field } from '../../../ui/Field.js';

interface Props {
  value: string;
  onChange: (value: string) => void;
}

/** Suggests the work queues that exist, and takes any name. */
export function QueueField({
  label,
  hint,
  value,
  onChange,
}: Props & { label: string; hint?: string }) {
  const suggestions = useId();
  const queues = useQueues().data ?? [];
  return (
    <>
      <Field
        {...{ label, hint, value }}
        required
        maxLength={63}
        list={suggestions}
        onChange={(event) => onChange(event.target.value)}
      />
      <datalist id={suggestions}>
        {queues.map(({ name, role }) => role === 'work' && <option key={name} value={name} />)}
      </datalist>
    </>
  );
}

export function SelectorField({ value, onChange }: Props) {
  return (
    <Field
      label="Only where"
      hint="Such as length > 1000000 AND file_type IN (100, 101). Empty means every message."
      maxLength={4000}
      value={value}
      onChange={(event) => onChange(event.target.value)}
    />
  );
}
