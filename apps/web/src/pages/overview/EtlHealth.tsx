import { Cpu } from 'lucide-react';
import { Link } from 'react-router';
import { GroupSummary } from '../../domain/etls/GroupSummary.js';
import { StateBar } from '../../domain/etls/StateBar.js';
import { groupByEtl, type EtlGroup } from '../../domain/etls/groups.js';
import { formatCount, formatRate } from '../../format/numbers.js';
import { useProcesses, useRegistry } from '../../queries/etls.js';
import { ButtonLink } from '../../ui/Button.js';
import { Card } from '../../ui/Card.js';
import { Empty, Loaded } from '../../ui/States.js';
import { withQuery } from '../../ui/url-state.js';
import { useRowsThatFit } from './rows-that-fit.js';

const MOST = 10;

const isTroubled = ({ counts }: EtlGroup) =>
  counts['timed-out'] > 0 || counts.busy + counts.idle === 0;

/** In the order of the pipeline. Where not all fit, the troubled ones are never those left out. */
function groupsToShow(groups: EtlGroup[], most: number): EtlGroup[] {
  const kept = [...new Set([...groups.filter(isTroubled), ...groups])].slice(0, most);
  return groups.filter((group) => kept.includes(group));
}

function Health({ group }: { group: EtlGroup }) {
  return (
    <li>
      <Link className="link name clip" to={withQuery('/etls', { search: group.name })}>
        {group.title}
      </Link>
      <StateBar counts={group.counts} />
      <GroupSummary group={group} />
      <span className="muted figure small">{group.rate > 0 ? formatRate(group.rate) : '–'}</span>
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
  const [room, list] = useRowsThatFit();
  const most = room === Infinity ? MOST : room;
  const all = (
    <ButtonLink variant="ghost" compact to="/etls">
      All processes
    </ButtonLink>
  );
  return (
    <Card
      title="ETLs"
      note={groups.length > most && `${formatCount(groups.length - most)} more`}
      actions={all}
    >
      <Loaded from={processes}>
        {() =>
          groups.length === 0 ? (
            <Empty icon={Cpu} title="No ETL has reported yet" />
          ) : (
            <ul className="health" ref={list}>
              {groupsToShow(groups, most).map((group) => (
                <Health key={group.key} group={group} />
              ))}
            </ul>
          )
        }
      </Loaded>
    </Card>
  );
}
