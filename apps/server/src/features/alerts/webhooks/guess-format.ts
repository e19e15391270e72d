import type { WebhookFormat, WebhookSetting } from '../../../context/index.js';

/** The formats to try, in order. One after the first is for a receiver that refuses the one before. */
export function formatsOf({ format, url, secret }: WebhookSetting): WebhookFormat[] {
  if (format) return [format];
  const { hostname, pathname } = new URL(url);
  const slackHost = /^hooks\.slack(-gov)?\.com$/.test(hostname);
  if (slackHost && pathname.startsWith('/services/')) return ['slack'];
  if (/^\/services\/T[A-Z\d]+\/B[A-Z\d]+\/\w+$/.test(pathname)) return ['slack'];
  if (hostname.endsWith('.webhook.office.com') || pathname.startsWith('/webhookb2/'))
    return ['teams'];

  // The addresses below may be a program's too. No chat checks a signature, so a secret means a program.
  if (!secret && /\/workflows\/[^/]+\/triggers\/manual\/paths\/invoke\/?$/.test(pathname))
    return ['teams'];
  if (!secret && /\/hooks\/[a-z\d]{26}$/.test(pathname)) return ['mattermost'];
  return /\/hooks\/[^/]+$/.test(pathname) ? ['json', 'mattermost'] : ['json'];
}
