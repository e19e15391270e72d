import { CircleAlert, CircleOff } from 'lucide-react';
import { formatCount } from '../../format/numbers.js';
import { Badge } from '../../ui/Badge.js';
import type { EtlGroup } from './groups.js';

export function GroupSummary({ group: { counts } }: { group: EtlGroup }) {
  const live = counts.busy + counts.idle;
  return (
    <span className="row small muted figure group-summary">
      {counts['timed-out'] > 0 && (
        <Badge tone="bad" icon={CircleAlert}>
          {formatCount(counts['timed-out'])} timed out
        </Badge>
      )}
      {live > 0 && (
        <span>
          {counts.busy > 0
            ? `${formatCount(counts.busy)} of ${formatCount(live)} busy`
            : `${formatCount(live)} idle`}
        </span>
      )}
      {live + counts['timed-out'] === 0 && (
        <Badge tone="warning" icon={CircleOff}>
          None running
        </Badge>
      )}
    </span>
  );
}
