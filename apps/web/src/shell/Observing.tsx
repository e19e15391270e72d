import { Eye, EyeOff, History } from 'lucide-react';
import { unseenQueues } from '#contract';
import { act } from '../api/act.js';
import { useQueues } from '../queries/queues.js';
import { useStatus } from '../queries/status.js';
import { useTaps } from '../queries/taps.js';
import { Button } from '../ui/Button.js';
import { Callout } from '../ui/Callout.js';
import { Time } from '../ui/Time.js';

function Replaying() {
  const { now, replay } = useStatus((status) => status);
  const pace = replay?.speed ? `at ${replay.speed}× speed` : 'at full speed';
  return (
    <Callout tone="quiet" icon={History}>
      <strong>Replay.</strong> This is a recording,{' '}
      {replay?.ended ? 'which ended at' : `playing ${pace}. Its clock says`} <Time at={now} />.
    </Callout>
  );
}

function Observer() {
  const taps = useTaps().data;
  const statusQueues = useQueues().data?.filter(({ role }) => role === 'status') ?? [];
  const [name] = taps ? unseenQueues(statusQueues, taps, { observe: true, replay: null }) : [];
  if (name === undefined) {
    return (
      <Callout tone="quiet" icon={Eye}>
        <strong>Observing.</strong> Another monitor is in charge of this bus. Outcomes are inferred,
        and Les advances nothing.
      </Callout>
    );
  }
  const tap = async () => void (await act('installTap', { params: { name }, body: {} }));
  const button = (
    <Button compact needs="installTap" run={tap}>
      Tap it
    </Button>
  );
  return (
    <Callout tone="warning" icon={EyeOff} actions={button}>
      <strong>Observing, but the status queue “{name}” is not tapped,</strong> so this Les sees no
      status message.
    </Callout>
  );
}

/** Says that this Les is not the monitor in charge. */
export function Observing() {
  const observe = useStatus((status) => status.observe);
  const replaying = useStatus((status) => status.replay !== null);
  return replaying ? <Replaying /> : observe && <Observer />;
}
