interface CheckboxListProps {
  label: string;
  options: { name: string }[] | undefined;
  value: string[];
  onChange: (value: string[]) => void;
}

export function CheckboxList({ label, options = [], value, onChange }: CheckboxListProps) {
  if (options.length === 0) return null;
  return (
    <fieldset className="field checkbox-list">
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
