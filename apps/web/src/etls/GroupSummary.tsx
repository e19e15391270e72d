import { CircleAlert, CircleOff } from 'lucide-react';
import { formatCount } from '../format/numbers.js';
import { Badge } from '../kit/Badge.js';
import type { EtlGroup } from './groups.js';

export function GroupSummary({ group: { counts } }: { group: EtlGroup }) {
  const live = (['busy', 'idle'] as const).filter((state) => counts[state] > 0);
  return (
    <span className="row small muted figure">
      {counts['timed-out'] > 0 && (
        <Badge tone="bad" icon={CircleAlert}>
          {formatCount(counts['timed-out'])} timed out
        </Badge>
      )}
      {live.map((state) => `${formatCount(counts[state])} ${state}`).join(', ')}
      {live.length === 0 && counts['timed-out'] === 0 && (
        <Badge tone="warning" icon={CircleOff}>
          None running
        </Badge>
      )}
    </span>
  );
}
