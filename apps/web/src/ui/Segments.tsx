import { formatCount } from '../format/numbers.js';

interface Props<Value> {
  label: string;
  options: readonly { value: Value; label: string; count?: number }[];
  value: Value;
  onChange: (value: Value) => void;
}

/** One choice among a few. */
export function Segments<Value extends string>({ label, options, value, onChange }: Props<Value>) {
  return (
    <div className="segments" role="group" aria-label={label}>
      {options.map((option) => (
        <button
          key={option.value}
          type="button"
          aria-pressed={option.value === value}
          onClick={() => onChange(option.value)}
        >
          {option.label}{' '}
          {option.count !== undefined && (
            <span className="figure">{formatCount(option.count)}</span>
          )}
        </button>
      ))}
    </div>
  );
}
