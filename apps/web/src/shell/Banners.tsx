import { DatabaseZap, FlaskConical, Lock, WifiOff } from 'lucide-react';
import { formatDuration, formatSecond } from '../format/time.js';
import { useSession } from '../queries/session.js';
import { useStatus } from '../queries/status.js';
import { useNow } from '../state/clock.js';
import { linkLostAt } from '../state/link.js';
import { useStore } from '../state/store.js';
import { Callout } from '../ui/Callout.js';
import { Time } from '../ui/Time.js';
import { Observing } from './Observing.js';

/** Beyond this, the figures no longer describe the present. */
const BEHIND_MS = 15_000;

function FiguresFrom({ at }: { at: number }) {
  return (
    // Or a screen reader would announce the whole alert again each second.
    <span aria-live="off">
      The figures are from <Time at={new Date(at).toISOString()} format={formatSecond} />,{' '}
      <span className="figure">{formatDuration(useNow() - at)}</span> ago.
    </span>
  );
}

function Outage() {
  const lostAt = useStore(linkLostAt);
  const { databaseError, caughtUpAt, leaderNode, now, observe } = useStatus((status) => status);
  if (lostAt !== null) {
    return (
      <Callout tone="bad" icon={WifiOff} role="alert">
        <strong>The link to Les has dropped.</strong> <FiguresFrom at={lostAt} /> Reconnecting…
      </Callout>
    );
  }
  if (databaseError !== null) {
    return (
      <Callout tone="bad" icon={DatabaseZap} role="alert">
        <strong>Les cannot use the database:</strong> {databaseError.replace(/\.?$/, '.')}{' '}
        <FiguresFrom at={Date.parse(caughtUpAt ?? now)} /> Les keeps trying, and times nothing out
        meanwhile.
      </Callout>
    );
  }
  if (!caughtUpAt || Date.parse(now) - Date.parse(caughtUpAt) < BEHIND_MS) return null;
  return (
    <Callout tone="warning" role="status">
      <strong>
        {leaderNode === null && !observe
          ? 'No Les node is leading, so status messages are not being read.'
          : 'Les is catching up on status messages.'}
      </strong>{' '}
      <FiguresFrom at={Date.parse(caughtUpAt)} />
    </Callout>
  );
}

export function Banners() {
  return (
    <div className="banners">
      <Outage />
      {useSession().readOnly && (
        <Callout tone="quiet" icon={Lock}>
          <strong>Read-only.</strong> This Les shows everything, and takes no action from anyone.
        </Callout>
      )}
      {useStatus((status) => status.simulation) && (
        <Callout tone="quiet" icon={FlaskConical}>
          <strong>Simulation.</strong> These loads and ETLs are made up, and no file is read.
        </Callout>
      )}
      <Observing />
    </div>
  );
}
