import { useEffect, useRef } from 'react';
import { useNavigate } from 'react-router';
import { printable } from '#base';
import { useNewestAlerts } from '../../queries/alerts.js';
import { useStatus } from '../../queries/status.js';
import { createSavedStore, useStore } from '../../state/store.js';
import { needsAttention, pageFor } from './alert-display.js';

const MOST_AT_ONCE = 3;
const wanted = createSavedStore('desktop-notices');

export function desktopNotificationsRefusal(): string | undefined {
  if (!isSecureContext) return 'Browsers allow notices only over HTTPS, or from this machine.';
  return 'Notification' in window ? undefined : 'This browser has no desktop notices.';
}

export function useDesktopNotificationsOn(): boolean {
  const chosen = useStore(wanted) === 'on';
  return chosen && !desktopNotificationsRefusal();
}

export async function setDesktopNotifications(on: boolean): Promise<void> {
  wanted.set(null);
  if (!on) return;
  if ((await Notification.requestPermission()) !== 'granted') {
    throw new Error(
      "The browser blocks notices from this site. Allow them in the site's settings.",
    );
  }
  wanted.set('on');
}

/** The tag makes several tabs show one notification between them. */
function show(title: string, body: string, tag: string, onClick: () => void): void {
  try {
    new Notification(printable(title), { body: printable(body), tag }).onclick = () => {
      focus();
      onClick();
    };
  } catch {
    // Browsers on phones grant the permission, and then allow only a service worker to use it.
    wanted.set(null);
  }
}

function Notifier() {
  const navigate = useNavigate();
  const newest = useNewestAlerts().data?.items;
  const outage = useStatus((status) => status.alerts.outage);
  const seen = useRef<Set<string>>(null);
  const outageShown = useRef(false);

  useEffect(() => {
    if (!newest) return;
    const before = seen.current;
    seen.current = new Set([...(before ?? []), ...newest.map(({ id }) => id)].slice(-500));
    if (!before) return;
    const news = newest.filter(
      (alert) =>
        !before.has(alert.id) &&
        alert.kind !== 'database-unreachable' &&
        // The notice of the same end says so already.
        alert.kind !== 'load-errors' &&
        (alert.kind === 'load-finished' || (!alert.clearedAt && needsAttention(alert))),
    );
    if (news.length > MOST_AT_ONCE) {
      show(
        `${news.length} new alerts and notices`,
        news[0]!.title,
        news[0]!.id,
        () => void navigate('/alerts'),
      );
      return;
    }
    for (const alert of news) {
      show(
        alert.title,
        alert.detail,
        alert.id,
        () => void navigate(pageFor(alert)?.to ?? '/alerts'),
      );
    }
  }, [newest, navigate]);

  // The permission can be taken away in the browser's settings.
  useEffect(() => {
    void navigator.permissions?.query({ name: 'notifications' }).then(
      (permission) => {
        const check = () => permission.state !== 'granted' && wanted.set(null);
        permission.onchange = check;
        check();
      },
      () => {},
    );
  }, []);

  // No list is fetched during an outage, so this one comes from the status.
  useEffect(() => {
    if (outage && !outageShown.current)
      show('Les cannot reach the database.', '', 'les-outage', () => {});
    outageShown.current = outage;
  }, [outage]);
  return null;
}

export function DesktopNotifications() {
  return useDesktopNotificationsOn() ? <Notifier /> : null;
}
