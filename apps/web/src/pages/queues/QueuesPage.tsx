import { Page } from '../../ui/Page.js';
import { Segments } from '../../ui/Segments.js';
import { oneOf, useUrlState } from '../../ui/url-state.js';
import { AllQueues } from './AllQueues.js';
import { DepthCard } from './DepthCard.js';
import { OneQueue } from './OneQueue.js';
import { Bridges } from './routing/Bridges.js';
import { Routes } from './routing/Routes.js';
import { Rules } from './settings/Rules.js';

const VIEWS = { queues: AllQueues, routes: Routes, bridges: Bridges, settings: Rules };
const TABS = [
  { value: 'queues', label: 'Queues' },
  { value: 'routes', label: 'Routes' },
  { value: 'bridges', label: 'Bridges' },
  { value: 'settings', label: 'Settings' },
] as const;

export default function QueuesPage() {
  // In the query rather than the path, since a queue's name may be anything, even `..`.
  const [url, change] = useUrlState({ queue: '', view: 'queues', search: '' });
  if (url.queue) return <OneQueue key={url.queue} name={url.queue} />;
  const view = oneOf(
    TABS.map(({ value }) => value),
    url.view,
  );
  const View = VIEWS[view];
  const tabs = (
    <Segments
      label="View"
      options={TABS}
      value={view}
      onChange={(view) => change({ view, search: '' })}
    />
  );
  return (
    <Page title="Queues" actions={tabs}>
      {view === 'queues' && <DepthCard />}
      <div className="card fills">
        <View />
      </div>
    </Page>
  );
}
