import { Trash2 } from 'lucide-react';
import { useId, type ReactNode } from 'react';
import type { RouteName } from '../../api/client.js';
import { Button } from '../../kit/Button.js';
import { Confirm } from '../../kit/Dialog.js';
import { openDialog } from '../../kit/dialogs.js';

interface ChoiceProps<Value> {
  label: string;
  hint?: string;
  options: readonly (Value | { value: Value; label: string })[];
  value: Value;
  onChange: (value: Value) => void;
}

export function Choice<Value extends string>({
  label,
  hint,
  options,
  value,
  onChange,
}: ChoiceProps<Value>) {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <select
        id={id}
        className="input"
        aria-describedby={hint && `${id}-hint`}
        value={value}
        onChange={(event) => onChange(event.target.value as Value)}
      >
        {options
          .map((option) => (typeof option === 'string' ? { value: option, label: option } : option))
          .map((option) => (
            <option key={option.value} value={option.value}>
              {option.label}
            </option>
          ))}
      </select>
      {hint && (
        <span id={`${id}-hint`} className="muted small">
          {hint}
        </span>
      )}
    </div>
  );
}

interface TicksProps {
  label: string;
  options: { name: string }[] | undefined;
  value: string[];
  onChange: (value: string[]) => void;
}

export function Ticks({ label, options = [], value, onChange }: TicksProps) {
  if (options.length === 0) return null;
  return (
    <fieldset className="field ticks">
      <legend>{label}</legend>
      <div>
        {options.map(({ name }) => (
          <label key={name} className="row">
            <input
              type="checkbox"
              checked={value.includes(name)}
              onChange={({ target }) =>
                onChange(
                  target.checked ? [...value, name] : value.filter((other) => other !== name),
                )
              }
            />
            <span className="clip">{name}</span>
          </label>
        ))}
      </div>
    </fieldset>
  );
}

interface RemoveProps {
  verb?: string;
  /** Such as `the user night-shift`. */
  what: string;
  needs: RouteName;
  run: () => Promise<unknown>;
  /** What follows from it. */
  children: ReactNode;
}

export function RemoveButton({ verb = 'Remove', what, needs, run, children }: RemoveProps) {
  const dialog = (
    <Confirm
      danger
      title={`${verb} ${what}?`}
      verb={verb}
      needs={needs}
      run={() => run().then(() => `${verb}d ${what}.`)}
    >
      <p className="wrap">{children}</p>
    </Confirm>
  );
  return (
    <Button
      variant="ghost"
      compact
      icon={Trash2}
      label={`${verb} ${what}`}
      needs={needs}
      onClick={() => openDialog(dialog)}
    />
  );
}
