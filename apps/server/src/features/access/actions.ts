import { closest } from 'fastest-levenshtein';
import { matchesGlob } from '#base';
import {
  decide,
  isBeyondRules,
  isGrantable,
  maintenanceChoice,
  routes,
  scopeKind,
  socketEvents,
  type AccessAction,
  type Decision,
  type Guard,
  type Standing,
} from '#contract';
import { HttpError } from '../../http/index.js';

interface Action extends AccessAction {
  guards: Guard[];
  /** For an action that is named after its task. */
  task?: string;
}

function gatherActions(): Action[] {
  const events = [
    ...Object.entries<Guard>(socketEvents.server),
    ...Object.entries<Guard>(socketEvents.client),
  ].map(([event, guard]) => ({ ...guard, summary: `The socket event ${event}` }));
  const actions = new Map<string, Action>();
  for (const guard of [...Object.values<Guard & { summary: string }>(routes), ...events]) {
    if (isBeyondRules(guard.action) || guard.role === 'anyone') continue;
    for (const task of guard.action.includes(':') ? maintenanceChoice.options : [undefined]) {
      const name = guard.action.replace(/:\w+/, task ?? '');
      const summary = task ? `Run the task ${task}` : guard.summary;
      const action = actions.get(name) ?? {
        name,
        role: guard.role,
        scope: null,
        summary,
        guards: [],
        task,
      };
      action.scope ??= scopeKind(guard);
      action.guards.push(guard);
      actions.set(name, action);
    }
  }
  return [...actions.values()];
}

const ACTIONS = gatherActions();

export function listActions(): AccessAction[] {
  return ACTIONS.map(({ guards: _guards, task: _task, ...action }) => action);
}

function noSuch(field: string, given: string, names: readonly string[]): HttpError {
  return new HttpError(
    400,
    `${field}: no ${field} fits "${given}". Did you mean ${closest(given, names)}?`,
  );
}

interface Question {
  action: string;
  queue?: string;
  task?: string;
}

/** Those that the question is about. A mistyped rule would deny nothing, and nobody would know. */
export function actionsFitting({
  action,
  queue,
  task,
  effect,
}: Question & { effect?: string }): Action[] {
  const fitting = ACTIONS.filter(({ name }) => matchesGlob(action, name));
  if (fitting.length === 0)
    throw noSuch(
      'action',
      action,
      ACTIONS.map(({ name }) => name),
    );
  if (task && !maintenanceChoice.options.some((name) => matchesGlob(task, name)))
    throw noSuch('task', task, maintenanceChoice.options);
  if (effect === 'allow' && !fitting.some(({ name }) => isGrantable(name)))
    throw new HttpError(
      400,
      'action: no rule can allow managing access; that takes the role administrator.',
    );
  const kind = queue ? 'queue' : task ? 'task' : null;
  if (kind && !fitting.some(({ scope }) => scope === kind))
    throw new HttpError(400, `${kind}: ${action} concerns no ${kind}.`);
  return fitting;
}

/** What the server would decide, by the same function. */
export function explain(standing: Standing, question: Question): Decision {
  if (/[*?]/.test(question.action + question.queue + question.task))
    throw new HttpError(400, 'Ask about one action, queue or task, without wildcards.');
  const { guards, task } = actionsFitting(question)[0]!;
  const name = task ?? question.queue ?? question.task;
  // An action's first route is its plainest: the list, rather than a download that holds more.
  return decide(standing, guards[0]!, name ? [name] : 'every');
}
