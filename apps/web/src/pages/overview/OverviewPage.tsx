import { Maximize, Minimize } from 'lucide-react';
import { useEffect } from 'react';
import { StartLoadButton } from '../../domain/media/open-start-load.js';
import { formatSecond } from '../../format/time.js';
import { useNow } from '../../state/clock.js';
import { Button } from '../../ui/Button.js';
import { currentDialog } from '../../ui/dialogs.js';
import { Page } from '../../ui/Page.js';
import { useUrlState } from '../../ui/url-state.js';
import { Attention } from './Attention.js';
import { EtlHealth } from './EtlHealth.js';
import { LoadsNow } from './LoadsNow.js';
import './overview.css';
import './wall.css';
import { QueuesNow } from './QueuesNow.js';
import { Since } from './Since.js';
import { Totals } from './Totals.js';

function Wall({ leave }: { leave: () => void }) {
  useEffect(() => {
    const onKeyDown = ({ key, defaultPrevented }: KeyboardEvent) =>
      key === 'Escape' && !defaultPrevented && !currentDialog.get() && leave();
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, [leave]);
  return (
    <>
      <span className="wall-clock figure">{formatSecond(useNow())}</span>
      <Button variant="ghost" icon={Minimize} label="Leave wall mode" onClick={leave} />
    </>
  );
}

export default function OverviewPage() {
  const [{ wall }, change] = useUrlState({ wall: '' });
  const actions = wall ? (
    <Wall leave={() => change({ wall: '' })} />
  ) : (
    <>
      <span className="wall-button">
        <Button icon={Maximize} onClick={() => change({ wall: '1' })}>
          {' '}
          Wall mode{' '}
        </Button>
      </span>
      <StartLoadButton />
    </>
  );
  return (
    <Page title="Overview" actions={actions}>
      <Attention wall={Boolean(wall)} />
      <Totals />
      {!wall && <Since />}
      <div className="columns overview">
        {' '}
        <LoadsNow />{' '}
        <div className="stack">
          {' '}
          <EtlHealth /> <QueuesNow />{' '}
        </div>{' '}
      </div>
    </Page>
  );
}
