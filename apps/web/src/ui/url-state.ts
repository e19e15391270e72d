import { useNavigate, useSearchParams } from 'react-router';

/**
 * Filters that are kept in the address. A value equal to its default is left out of it.
 * Several may be changed at once.
 */
export function useUrlState<Name extends string>(
  defaults: Record<Name, string>,
): [Record<Name, string>, (changes: Partial<Record<Name, string>>) => void] {
  const [params] = useSearchParams();
  const navigate = useNavigate();
  const values = { ...defaults };
  for (const name in defaults) values[name] = params.get(name) ?? defaults[name];

  function change(changes: Partial<Record<Name, string>>): void {
    // The address itself, since the router's copy lags behind a change made a moment ago.
    const next = new URLSearchParams(location.search);
    for (const name in changes) {
      const value = changes[name];
      if (value === undefined || value === defaults[name]) next.delete(name);
      else next.set(name, value);
    }
    void navigate({ search: next.toString() }, { replace: true });
  }
  return [values, change];
}

/** An address can hold anything, so a value that is not on offer means the first that is. */
export function oneOf<const Value extends string>(options: readonly Value[], given: string): Value {
  return options.find((option) => option === given) ?? options[0]!;
}

export function withQuery(path: string, query: Record<string, string>): string {
  return `${path}?${new URLSearchParams(query)}`;
}
