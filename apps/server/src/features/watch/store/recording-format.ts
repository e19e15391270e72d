import type { Effect, Input } from '#monitor';

/** Raise it when the monitor's state or input changes shape, and keep reading the older ones. */
export const RECORDING_VERSION = 1;

/** What the monitor decided, which a replay must decide again. */
export type Decision = Extract<Effect, { type: 'timed-out' | 'start-stage' | 'finished' }>;

export function decisionsOf(effects: Effect[]): Decision[] {
  return effects.filter(
    (effect) =>
      effect.type === 'timed-out' || effect.type === 'start-stage' || effect.type === 'finished',
  );
}

/** One step of the monitor, without its messages. `state` and `recalled` are as `freeze` gives them. */
export interface RecordedStep {
  /** Its number in its leader's term, from 0. */
  serial: number;
  input: Omit<Input, 'messages'>;
  /** The monitor's whole state before the step. */
  state?: unknown;
  /** Stored media that were brought back for the step. */
  recalled?: unknown[];
  /** The leader was an observer. */
  inferred: boolean;
  decided: Decision[];
}

/** A copy that JSON can hold. It has no maps, no bigints and no infinities, so those are tagged. */
export function freeze(value: unknown): unknown {
  if (typeof value === 'bigint') return { $bigint: `${value}` };
  if (typeof value === 'number' && !Number.isFinite(value)) return { $number: `${value}` };
  if (value instanceof Map) return { $map: freeze([...value]) };
  return mapped(value, freeze);
}

export function thaw(value: unknown): unknown {
  const { $bigint, $number, $map } = Object(value) as Record<string, unknown>;
  if (typeof $bigint === 'string') return BigInt($bigint);
  if (typeof $number === 'string') return Number($number);
  if (Array.isArray($map)) return new Map(thaw($map) as [unknown, unknown][]);
  return mapped(value, thaw);
}

function mapped(value: unknown, change: (part: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map((part) => change(part));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([name, part]) => [name, change(part)]));
}
