import type { Alert } from '#contract';
import type { WebhookFormat } from '../../../context/index.js';
import type { WebhookEvent } from './event.js';

const LINK_LABEL = 'Open in Les';
/** Slack's limit for a block. It keeps a message within the larger limits of the others too. */
const MOST_CHARACTERS = 3000;

function pageOf(alert: Alert | undefined): string {
  if (alert?.mediaId) return `/loads/${alert.mediaId}`;
  return alert?.kind === 'dead-letters' ? '/dead-letters' : '/alerts';
}

/** The cut splits neither an entity nor a surrogate pair. */
function clipped(text: string): string {
  if (text.length <= MOST_CHARACTERS) return text;
  return `${text.slice(0, MOST_CHARACTERS - 1).replace(/(&\w*|\p{Surrogate})$/u, '')}…`;
}

/** The top-level `text` only fills notifications, once there are blocks. */
function forSlack(text: string, link: string): object {
  const target = link.replaceAll('&', '&amp;').replaceAll('|', '%7C');
  return {
    text,
    mrkdwn: false,
    unfurl_links: false,
    blocks: [
      { type: 'section', text: { type: 'plain_text', text, emoji: false } },
      {
        type: 'section',
        text: { type: 'mrkdwn', text: `<${target}|${LINK_LABEL}>`, verbatim: true },
      },
    ],
  };
}

/**
 * Mattermost has no plain text. Markdown is escaped, and what it finds after reading Markdown
 * (channels, hashtags, emoji, formulas and addresses) is broken by a space of no width.
 */
function forMattermost(text: string, link: string): object {
  const inert = text.replace(/[\\`*_[\]~|]/g, '\\$&').replace(/[~#:$](?=[^\s\u200b])/g, '$&\u200b');
  const target = link.replaceAll('(', '%28').replaceAll(')', '%29');
  return { text: `${inert}\n[${LINK_LABEL}](${target})` };
}

/** A TextRun, unlike a TextBlock, is not read as Markdown. It does expand `{{DATE(…)}}`. */
function forTeams(text: string, link: string): object {
  const plain = text
    .replaceAll('&lt;', '<\u200b')
    .replaceAll('&gt;', '>')
    .replaceAll('&amp;', '&')
    .replace(/\{(?=\{)/g, '{\u200b');
  const content = {
    $schema: 'http://adaptivecards.io/schemas/adaptive-card.json',
    type: 'AdaptiveCard',
    version: '1.2',
    body: [{ type: 'RichTextBlock', inlines: [{ type: 'TextRun', text: plain }] }],
    actions: [{ type: 'Action.OpenUrl', title: LINK_LABEL, url: link }],
  };
  return {
    type: 'message',
    attachments: [
      { contentType: 'application/vnd.microsoft.card.adaptive', contentUrl: null, content },
    ],
  };
}

const CHATS = { slack: forSlack, mattermost: forMattermost, teams: forTeams };

/** What to post for an event's body as the outbox keeps it, whose `text` has been through `chatText`. */
export function bodyFor(format: WebhookFormat, stored: string, publicUrl: string): string {
  const body = JSON.parse(stored) as WebhookEvent['body'];
  const link = publicUrl + pageOf(body.alert);
  return JSON.stringify(
    format === 'json' ? { ...body, link } : CHATS[format](clipped(body.text), link),
  );
}
