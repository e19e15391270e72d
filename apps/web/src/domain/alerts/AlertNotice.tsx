import type { ReactNode } from 'react';
import type { Alert } from '#contract';
import { ButtonLink } from '../../ui/Button.js';
import { Notice, TONE_ICONS } from '../../ui/Notice.js';
import { isWaiting, placeOf, SEVERITIES } from './about.js';

interface Props {
  alert: Alert;
  actions?: ReactNode;
  children?: ReactNode;
}

/** An open alert. One that someone has seen to loses its colour. */
export function AlertNotice({ alert, actions, children }: Props) {
  const { tone } = SEVERITIES[alert.severity];
  const place = placeOf(alert);
  const buttons = (
    <>
      {place && (
        <ButtonLink compact to={place.to}>
          {place.text}
        </ButtonLink>
      )}
      {actions}
    </>
  );
  return (
    <Notice tone={isWaiting(alert) ? tone : 'quiet'} icon={TONE_ICONS[tone]} actions={buttons}>
      <strong>{alert.title}</strong> {alert.detail}
      {children}
    </Notice>
  );
}
