// No zod here: the dashboard runs this too, to disable what the server would refuse.
import { matchesGlob } from '#base';
import type { Rule } from './access.js';
import { ROLES, type Guard, type Role } from './route.js';

/** All that a decision knows of the one who asks. */
export interface Standing {
  role: Role;
  /** Their own, and their groups'. */
  rules: readonly Rule[];
  readOnly: boolean;
}

/**
 * The queues or tasks in question: those named, `every` one there is or may be, or `some`, which
 * asks whether there is any for which the answer is yes.
 */
export type Reach = readonly string[] | 'every' | 'some';

export interface Decision {
  allowed: boolean;
  /** One sentence. */
  reason: string;
  /** The rule that decided, if one did. */
  ruleId: string | null;
}

/** What a rule on this action can be narrowed to. */
export function scopeKind(guard: Pick<Guard, 'action' | 'scope'>): 'queue' | 'task' | null {
  if (guard.scope === 'none') return null;
  return guard.action.startsWith('maintenance.') ? 'task' : 'queue';
}

/** Signing in and out must work whatever the rules say. */
export function isBeyondRules(action: string): boolean {
  return action.startsWith('session.');
}

/** Or `allow *` would let its holder make themselves an administrator. */
export function isGrantable(action: string): boolean {
  return !action.startsWith('access.');
}

export function describeRule({
  effect,
  user,
  group,
  action,
  queue,
  task,
}: Omit<Rule, 'id'>): string {
  const who = user === null ? `the group ${group}` : user;
  const where =
    queue !== null ? ` on the queue ${queue}` : task !== null ? ` on the task ${task}` : '';
  return `${effect} ${who} ${action}${where}`;
}

type One = { name: string } | 'every' | 'some';

function applies(rule: Rule, guard: Guard, action: string, one: One): boolean {
  const named = typeof one === 'object' ? action.replace(/:\w+/, () => one.name) : action;
  if (!matchesGlob(rule.action, named)) return false;
  if (rule.queue === null && rule.task === null) return true;
  const kind = scopeKind(guard);
  const pattern = kind && rule[kind];
  if (pattern === null) return false;
  if (typeof one === 'object') return matchesGlob(pattern, one.name);
  // To deny one queue is to deny "every queue", and to allow one is to allow "some queue".
  return /^\*+$/.test(pattern) || (rule.effect === 'deny') === (one === 'every');
}

/** Actions over all queues that show none and take nothing from any. */
const LEAVES_QUEUES_ALONE = /^(alert\.|media\.(pause|resume)$)/;

/** A rule that names queues and denies reading them closes them to every other action as well. */
function closes(rule: Rule, guard: Guard, one: One): boolean {
  if (rule.queue === null || (one === 'every' && LEAVES_QUEUES_ALONE.test(guard.action)))
    return false;
  return applies(rule, guard, 'queue.read', one);
}

function decideOne({ role, rules }: Standing, guard: Guard, one: One): Decision {
  const parts =
    typeof one === 'object' && Object.hasOwn(guard.parts ?? {}, one.name)
      ? guard.parts![one.name]!
      : [];
  const denial = rules.find(
    (rule) =>
      rule.effect === 'deny' &&
      ([guard.action, ...(guard.includes ?? [])].some((action) =>
        applies(rule, guard, action, one),
      ) ||
        closes(rule, guard, one) ||
        parts.some((name) => applies(rule, guard, guard.action, { name }))),
  );
  if (denial) {
    const wide = one === 'every' && (denial.queue ?? denial.task) !== null;
    const lead = wide ? `This may reach any ${scopeKind(guard)}, and a rule` : 'A rule';
    return {
      allowed: false,
      reason: `${lead} forbids it: ${describeRule(denial)}.`,
      ruleId: denial.id,
    };
  }
  if (ROLES.indexOf(role) >= ROLES.indexOf(guard.role as Role))
    return {
      allowed: true,
      reason: `The role ${role} allows it, and no rule forbids it.`,
      ruleId: null,
    };
  const grant = rules.find(
    (rule) =>
      rule.effect === 'allow' &&
      isGrantable(guard.action) &&
      applies(rule, guard, guard.action, one),
  );
  if (grant)
    return { allowed: true, reason: `A rule allows it: ${describeRule(grant)}.`, ruleId: grant.id };
  return {
    allowed: false,
    reason: `This takes the role ${guard.role}, not ${role}.`,
    ruleId: null,
  };
}

/** Read-only mode comes first, then rules that deny, then the role, then rules that allow. */
export function decide(standing: Standing, guard: Guard, reach: Reach): Decision {
  if (guard.role === 'anyone' || isBeyondRules(guard.action))
    return { allowed: true, reason: 'Everyone may do this.', ruleId: null };
  if (standing.readOnly && guard.method !== 'get')
    return { allowed: false, reason: 'Les is in read-only mode.', ruleId: null };
  if (typeof reach === 'string') return decideOne(standing, guard, reach);
  const decisions = reach.map((name) => decideOne(standing, guard, { name }));
  return (
    decisions.find(({ allowed }) => !allowed) ?? decisions[0] ?? decideOne(standing, guard, 'some')
  );
}

/** Whether the rules alone, whatever the role, leave an action on these queues open. */
export function decideEffect({ rules }: Standing, action: string, reach: Reach): Decision {
  const guard: Guard = { action, role: 'viewer', method: 'get' };
  return decide({ role: 'viewer', rules, readOnly: false }, guard, reach);
}
