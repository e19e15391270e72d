import type { Tone } from './tone.js';

/** `percent` is null while there is no telling how much is done. */
export function Meter({
  percent,
  tone,
  label,
}: {
  percent: number | null;
  tone: Tone;
  label: string;
}) {
  const shown = Math.min(100, Math.max(0, percent ?? 0));
  return (
    <span
      className="meter"
      data-tone={tone}
      role="progressbar"
      aria-label={label}
      aria-valuenow={percent === null ? undefined : Math.floor(shown)}
    >
      <span style={{ translate: `${shown - 100}%` }} />
    </span>
  );
}
