import { printable } from '#base';
import { severity, type Alert, type Severity } from '#contract';
import type { WebhookSetting } from '../../../context/index.js';

export interface WebhookEvent {
  /** The same on every try, and from every node. */
  id: string;
  severity: Severity;
  body: { text: string; type: string; timestamp: string; alert?: Alert };
}

export function wants(webhook: Pick<WebhookSetting, 'minSeverity'>, event: WebhookEvent): boolean {
  return severity.options.indexOf(event.severity) >= severity.options.indexOf(webhook.minSeverity);
}

/** A name from a seized disk must not become a link, a second line, or a mention of a whole channel. */
export function chatText(text: string): string {
  return printable(text.replace(/\p{Cc}/gu, ' '))
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replace(/@|\](?=\()|:(?=\/\/)|\bwww(?=\d*\.)/gi, '$&\u200b');
}
