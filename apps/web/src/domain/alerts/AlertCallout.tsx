import type { ReactNode } from 'react';
import type { Alert } from '#contract';
import { ButtonLink } from '../../ui/Button.js';
import { Callout, TONE_ICONS } from '../../ui/Callout.js';
import { needsAttention, pageFor, SEVERITIES } from './alert-display.js';

interface Props {
  alert: Alert;
  actions?: ReactNode;
  children?: ReactNode;
}

/** An open alert. One that someone has seen to loses its colour. */
export function AlertCallout({ alert, actions, children }: Props) {
  const { tone } = SEVERITIES[alert.severity];
  const place = pageFor(alert);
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
    <Callout
      tone={needsAttention(alert) ? tone : 'quiet'}
      icon={TONE_ICONS[tone]}
      actions={buttons}
    >
      <strong>{alert.title}</strong> {alert.detail}
      {children}
    </Callout>
  );
}
