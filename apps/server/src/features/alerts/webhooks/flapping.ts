import type { WebhookEvent } from './event.js';

/** Raisings further apart than this have nothing to do with each other. */
const RELATED_WITHIN_MS = 15 * 60_000;
/** A second raising this soon is flapping already. A slower one has to come a third time. */
const QUICK_MS = 60_000;
const LEAST_STEADY_MS = 20_000;
const NOTE = ' This alert keeps coming back. The next message follows once it is steady.';

/** The recent past of one kind and subject. Times are in milliseconds, by the database's clock. */
export interface Flap {
  alertId: string;
  raisedAt: number;
  changedAt: number;
  /** How many related raisings there have been. */
  raisings: number;
  /** How long it must stay as it is to count as steady. 0 unless it flaps. */
  steadyMs: number;
  /** The clearing of the alert that was last sent, and then the events of one that is open now. */
  held: WebhookEvent[];
}

export interface Damped {
  flap: Flap | undefined;
  send: WebhookEvent[];
}

function afterRaising(before: Flap | undefined, event: WebhookEvent, at: number): Damped {
  const alertId = event.body.alert!.id;
  // Several nodes may report one outage.
  if (before?.alertId === alertId) return { flap: before, send: [event] };
  const flap: Flap = { alertId, raisedAt: at, changedAt: at, raisings: 1, steadyMs: 0, held: [] };
  if (!before) return { flap, send: [event] };

  const period = at - before.raisedAt;
  if (period > RELATED_WITHIN_MS) return { flap, send: [...before.held, event] };
  flap.raisings = before.raisings + 1;
  if (flap.raisings === 2 && period > QUICK_MS) return { flap, send: [event] };

  flap.steadyMs = Math.max(before.steadyMs, 2 * period, LEAST_STEADY_MS);
  const [clearing] = before.held;
  if (clearing) return { flap: { ...flap, held: [clearing, event] }, send: [] };
  return { flap, send: [{ ...event, body: { ...event.body, text: event.body.text + NOTE } }] };
}

/**
 * Decides what to send now. Only good news starts a wait: while anything is held, the last message
 * that people have says that something is wrong.
 */
export function damp(flap: Flap | undefined, event: WebhookEvent): Damped {
  const { type, timestamp } = event.body;
  const at = Date.parse(timestamp);
  if (type === 'alert.raised') return afterRaising(flap, event, at);
  if (!flap) return { flap, send: [event] };

  const [clearing] = flap.held;
  if (type === 'alert.cleared' && (clearing || at - flap.raisedAt < flap.steadyMs))
    return { flap: { ...flap, changedAt: at, held: [clearing ?? event] }, send: [] };
  if (clearing) return { flap: { ...flap, held: [...flap.held, event] }, send: [] };
  return { flap, send: [event] };
}

/** When the held events are to be sent, unless the alert changes again. */
export function steadyAt({ held, changedAt, steadyMs }: Flap): number | null {
  return held.length > 0 ? changedAt + steadyMs : null;
}
