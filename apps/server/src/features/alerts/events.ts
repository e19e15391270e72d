import type { Logger } from 'pino';
import type { Alert } from '#contract';
import { chatText, type WebhookEvent } from './webhooks/event.js';

export type Change = 'raised' | 'grew' | 'cleared' | 'notice';

const LABELS = { info: '', warning: 'Warning: ', critical: 'Critical: ' };

function wordsFor(change: Change, { severity, title, detail }: Alert): string {
  if (change === 'cleared') return `Cleared: ${title}`;
  return `${change === 'grew' ? 'Growing: ' : LABELS[severity]}${title} ${detail}`.trim();
}

/** `at` is when it happened, which a retry must not move. */
export function eventOf(change: Change, alert: Alert, at: string): WebhookEvent {
  const again = change === 'grew' ? `_${Date.parse(at)}` : '';
  return {
    id: `${alert.id}_${change}${again}`,
    severity: alert.severity,
    body: {
      text: chatText(wordsFor(change, alert)),
      type: `alert.${change}`,
      timestamp: at,
      alert,
    },
  };
}

export function logChange(log: Logger, change: Change, alert: Alert): void {
  // The load's own story has a line for its end already.
  if (change === 'notice') return;
  log[change === 'cleared' ? 'info' : 'warn']({ alert: alert.kind }, wordsFor(change, alert));
}
