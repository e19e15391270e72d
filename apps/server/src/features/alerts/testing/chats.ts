/** What each chat service's documentation allows in the body of an incoming webhook. */
import { z } from 'zod';

const slackText = z.string().min(1).max(3000);
const slack = z.strictObject({
  text: z.string().min(1).max(40_000),
  mrkdwn: z.boolean().optional(),
  unfurl_links: z.boolean().optional(),
  blocks: z
    .array(
      z.strictObject({
        type: z.literal('section'),
        text: z.union([
          z.strictObject({
            type: z.literal('plain_text'),
            text: slackText,
            emoji: z.boolean().optional(),
          }),
          z.strictObject({
            type: z.literal('mrkdwn'),
            text: slackText,
            verbatim: z.boolean().optional(),
          }),
        ]),
      }),
    )
    .max(50)
    .optional(),
});

const mattermost = z.object({
  text: z.string().min(1).max(16_383),
  type: z.string().startsWith('custom_').optional(),
});

const card = z.object({
  type: z.literal('AdaptiveCard'),
  version: z.enum(['1.2', '1.3', '1.4', '1.5']),
  body: z.array(
    z.object({
      type: z.literal('RichTextBlock'),
      inlines: z.array(z.object({ type: z.literal('TextRun'), text: z.string() })),
    }),
  ),
  actions: z.array(z.object({ type: z.literal('Action.OpenUrl'), url: z.url() })).optional(),
});
const teams = z
  .object({
    type: z.literal('message'),
    attachments: z
      .array(
        z.object({
          contentType: z.literal('application/vnd.microsoft.card.adaptive'),
          content: card,
        }),
      )
      .min(1),
  })
  .refine((body) => Buffer.byteLength(JSON.stringify(body)) <= 28_000);

/** An `answer` for a receiver, which then refuses what that service would. */
export function answerAs(service: 'slack' | 'mattermost' | 'teams') {
  const rules = { slack, mattermost, teams }[service];
  return (body: unknown) => ({ status: rules.safeParse(body).success ? 200 : 400 });
}
