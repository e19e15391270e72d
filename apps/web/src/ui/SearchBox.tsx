import { Search } from 'lucide-react';
import { useEffect, useEffectEvent, useState } from 'react';

const PAUSE_MS = 180;

interface Props {
  label: string;
  value: string;
  onChange: (value: string) => void;
}

/** Shows each key at once, and tells its owner when typing pauses. The `/` key focuses it. */
export function SearchBox({ label, value, onChange }: Props) {
  const [draft, setDraft] = useState<string | null>(null);
  const search = useEffectEvent(onChange);
  if (draft === value) setDraft(null);
  useEffect(() => {
    if (draft === null) return;
    const timer = setTimeout(() => search(draft), PAUSE_MS);
    return () => clearTimeout(timer);
  }, [draft]);
  return (
    <div className="search">
      <Search />
      <input
        type="search"
        className="input"
        aria-label={label}
        placeholder={label}
        maxLength={200}
        spellCheck={false}
        value={draft ?? value}
        onChange={(event) => setDraft(event.target.value)}
        onKeyDown={(event) => event.key === 'Enter' && event.preventDefault()}
      />
    </div>
  );
}
