import type { DeadLetterCause } from '#contract';
import { formatCount } from '../../format/numbers.js';
import { Card } from '../../ui/Card.js';
import { useHeldRows } from '../../ui/table/held-rows.js';
import { Age } from '../../ui/Time.js';

interface Props {
  causes: DeadLetterCause[];
  total: number;
  chosen?: DeadLetterCause;
  choose: (cause: { queue: string; cause: string }) => void;
}

const keyOf = ({ queue, cause }: DeadLetterCause) => `${queue}\0${cause}`;

export function Causes({ causes, total, chosen, choose }: Props) {
  const { rows, hold } = useHeldRows(causes, keyOf);
  return (
    <Card title="Causes">
      <div className="causes" {...hold}>
        <button
          type="button"
          className="option"
          aria-pressed={!chosen}
          onClick={() => choose({ queue: '', cause: '' })}
        >
          <span className="grow name">All causes</span>
          <span className="figure">{formatCount(total)}</span>
        </button>
        {rows.map((row) => (
          <button
            key={keyOf(row)}
            type="button"
            className="option"
            aria-pressed={row === chosen}
            onClick={() => choose({ queue: row.queue, cause: row.cause })}
          >
            <span className="grow">
              <span className="cause" title={row.cause}>
                {row.cause}
              </span>
              <span className="clip small muted">
                {row.queue} · <Age at={row.lastAt} />
              </span>
            </span>
            <span className="figure">{formatCount(row.count)}</span>
          </button>
        ))}
      </div>
    </Card>
  );
}
