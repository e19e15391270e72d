import { useState } from 'react';
import { Field } from './Field.js';

interface Props {
  label: string;
  hint?: string;
  required?: boolean;
  value: string;
  onChange: (value: string) => void;
}

/** Asks twice, and keeps its form from being sent until both agree. */
export function NewPassword({
  label,
  hint = 'At least 12 characters.',
  required,
  value,
  onChange,
}: Props) {
  const [again, setAgain] = useState('');
  return (
    <div className="fields">
      <Field
        type="password"
        autoComplete="new-password"
        minLength={12}
        {...{ label, hint, required, value }}
        onChange={(event) => onChange(event.target.value)}
      />
      <Field
        label="Once more"
        type="password"
        autoComplete="new-password"
        value={again}
        onChange={(event) => setAgain(event.target.value)}
        ref={(input) =>
          input?.setCustomValidity(again === value ? '' : 'The two passwords differ.')
        }
      />
    </div>
  );
}
