import { DEFAULT_PRIORITY } from '#codec';
import { Field } from '../../ui/Field.js';

export function PriorityField({
  value,
  onChange,
  required,
}: {
  value: string;
  onChange: (value: string) => void;
  required?: boolean;
}) {
  return (
    <Field
      label="Priority"
      type="number"
      min={0}
      max={2 ** 31 - 1}
      required={required}
      placeholder={String(DEFAULT_PRIORITY)}
      hint={`Higher goes first. The usual is ${DEFAULT_PRIORITY}.`}
      value={value}
      onChange={(event) => onChange(event.target.value)}
    />
  );
}
