import { CircleCheck } from 'lucide-react';
import { useDeadLetterCauses } from '../../queries/dead-letters.js';
import { useStatus } from '../../queries/status.js';
import { Page } from '../../ui/Page.js';
import { Empty, Loaded } from '../../ui/States.js';
import { useUrlState } from '../../ui/url-state.js';
import { Causes } from './Causes.js';
import './dead-letters.css';
import { DeadLetterTable } from './DeadLetterTable.js';

const NO_FILTER = { queue: '', cause: '', mediaId: '' };

export default function DeadLettersPage() {
  const [filter, change] = useUrlState(NO_FILTER);
  const causes = useDeadLetterCauses();
  const total = useStatus((status) => status.deadLetters);
  const chosen = causes.data?.items.find(
    ({ queue, cause }) => queue === filter.queue && cause === filter.cause,
  );
  return (
    <Page
      title="Dead letters"
      about="Messages that kept failing, or could not be read. Each is kept whole until you decide."
    >
      <Loaded from={causes}>
        {({ items }) =>
          items.length === 0 ? (
            <div className="card fills">
              <Empty icon={CircleCheck} tone="good" title="No dead letters">
                A message that fails three times is set aside here, and its load goes on.
              </Empty>
            </div>
          ) : (
            <div className="dead-letters">
              <Causes
                causes={items}
                total={total}
                chosen={chosen}
                choose={(cause) => change({ ...NO_FILTER, ...cause })}
              />
              <DeadLetterTable
                filter={filter}
                cause={filter.mediaId ? undefined : chosen}
                clear={() => change(NO_FILTER)}
              />
            </div>
          )
        }
      </Loaded>
    </Page>
  );
}
