import { OMISSION_LABELS } from '#contract';
import { OMISSION_TONES } from '../../domain/media/omissions.js';
import { formatCount } from '../../format/numbers.js';
import { useOmissionCauses } from '../../queries/media.js';
import { Badge } from '../../ui/Badge.js';

interface Props {
  id: string;
  chosen: string;
  choose: (cause: string) => void;
}

/** Each cause is a switch that narrows the list below to its omissions. */
export function Causes({ id, chosen, choose }: Props) {
  const causes = useOmissionCauses(id).data?.items ?? [];
  if (causes.length === 0) return null;
  return (
    <ul className="omission-causes" aria-label="Causes">
      {causes.map(({ id: cause, kind, etl, queue, count, reason }) => (
        <li key={cause}>
          <button
            type="button"
            aria-pressed={cause === chosen}
            onClick={() => choose(cause === chosen ? '' : cause)}
          >
            <strong className="figure">{formatCount(count)}</strong>
            <span className="grow">
              {reason} {(etl ?? queue) && <span className="muted">({etl ?? queue})</span>}
            </span>
            <Badge tone={OMISSION_TONES[kind]}>{OMISSION_LABELS[kind]}</Badge>
          </button>
        </li>
      ))}
    </ul>
  );
}
