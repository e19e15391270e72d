import { STATES } from '../../ui/Badge.js';
import type { EtlGroup } from './groups.js';
import './state-bar.css';

/** The shares of an ETL's processes that are timed out, busy and idle. Words must go beside it. */
export function StateBar({ counts }: Pick<EtlGroup, 'counts'>) {
  return (
    <span className="state-bar" aria-hidden>
      {(['timed-out', 'busy', 'idle'] as const).map(
        (state) =>
          counts[state] > 0 && (
            <span key={state} data-tone={STATES[state].tone} style={{ flexGrow: counts[state] }} />
          ),
      )}
    </span>
  );
}
