import { Cpu } from 'lucide-react';
import { Link } from 'react-router';
import { groupByEtl, type EtlGroup } from '../../etls/groups.js';
import { GroupSummary } from '../../etls/GroupSummary.js';
import { formatCount, formatRate } from '../../format/numbers.js';
import { STATES } from '../../kit/Badge.js';
import { ButtonLink } from '../../kit/Button.js';
import { Card } from '../../kit/Card.js';
import { Empty, Loaded } from '../../kit/States.js';
import { withQuery } from '../../kit/url-state.js';
import { useProcesses, useRegistry } from '../../queries/etls.js';

const MOST = 10;

function Health({ group }: { group: EtlGroup }) {
  return (
    <li>
      <Link className="link name clip" to={withQuery('/etls', { search: group.name })}>
        {group.title}
      </Link>
      <span className="health-bar" aria-hidden>
        {(['timed-out', 'busy', 'idle'] as const).map(
          (state) =>
            group.counts[state] > 0 && (
              <span
                key={state}
                data-tone={STATES[state].tone}
                style={{ flexGrow: group.counts[state] }}
              />
            ),
        )}
      </span>
      <GroupSummary group={group} />
      <span className="muted figure small">{formatRate(group.rate)}</span>
    </li>
  );
}

export function EtlHealth() {
  const processes = useProcesses();
  const registry = useRegistry().data;
  const groups = groupByEtl(
    processes.data?.filter(({ state }) => state !== 'gone') ?? [],
    registry ?? [],
  );
  const all = (
    <ButtonLink variant="ghost" compact to="/etls">
      All processes
    </ButtonLink>
  );
  return (
    <Card
      title="ETLs"
      note={groups.length > MOST && `${formatCount(groups.length - MOST)} more`}
      actions={all}
    >
      <Loaded from={processes}>
        {() =>
          groups.length === 0 ? (
            <Empty icon={Cpu} title="No ETL has reported yet" />
          ) : (
            <ul className="health">
              {groups.slice(0, MOST).map((group) => (
                <Health key={group.name} group={group} />
              ))}
            </ul>
          )
        }
      </Loaded>
    </Card>
  );
}
