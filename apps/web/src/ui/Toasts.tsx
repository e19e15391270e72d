import { X } from 'lucide-react';
import { useStore } from '../state/store.js';
import { Button } from './Button.js';
import { TONE_ICONS } from './Callout.js';
import { dismissToast, toasts } from './toast.js';

export function Toasts() {
  return (
    <section className="toasts" aria-label="Notifications" aria-live="polite">
      {useStore(toasts).map(({ id, text, tone }) => {
        const Icon = TONE_ICONS[tone];
        return (
          <div key={id} className="callout toast" data-tone={tone}>
            <p className="callout-text">
              <Icon />
              {text}
            </p>
            <Button
              variant="ghost"
              compact
              icon={X}
              label="Dismiss"
              onClick={() => dismissToast(id)}
            />
          </div>
        );
      })}
    </section>
  );
}
