import { copy } from './clipboard.js';

/** The last digits, since the first ones are alike in time-ordered GUIDs and in ETL ids. */
export function shortGuid(guid: string): string {
  return `…${guid.slice(-8)}`;
}

export function Guid({ value }: { value: string }) {
  return (
    <button type="button" className="guid" title={`Copy ${value}`} onClick={() => void copy(value)}>
      {shortGuid(value)}
    </button>
  );
}
