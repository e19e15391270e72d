import {
  changeRules,
  readSettingsRules,
  removeSettingsRule,
  rulesFor,
  saveSettingsRule,
  settingsFor,
  type Bus,
} from '#bus';
import { routes, type SettingsRule } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import { endpoint, found, HttpError } from '../../http/index.js';
import { onlyPage } from '../../store/index.js';

/** Every sender reads them all. */
const MOST_RULES = 1000;

const carriesWork = (bus: Bus, queue: string): boolean =>
  queue !== bus.statusQueue && queue !== bus.maintenanceQueue;

function check(bus: Bus, { pattern, settings }: SettingsRule): void {
  const { highWater, lowWater, ...others } = settings;
  if (highWater && lowWater && lowWater > highWater)
    throw new HttpError(400, `lowWater: must not be above highWater, which is ${highWater}`);
  const [other] = Object.keys(others);
  if (other && !carriesWork(bus, pattern))
    throw new HttpError(
      400,
      `${other}: the queue “${pattern}” carries no work, and takes only water marks`,
    );
}

function save(bus: Bus, given: SettingsRule, keepOthers: boolean): Promise<SettingsRule> {
  return changeRules(bus, async (sql) => {
    const rule = await saveSettingsRule(sql, given, keepOthers);
    check(bus, rule);
    if ((await readSettingsRules(sql)).length <= MOST_RULES) return rule;
    throw new HttpError(409, `There may be at most ${MOST_RULES} rules. Use wildcards.`);
  });
}

export function queueSettingsRoutes({ bus }: Context): Endpoint[] {
  return [
    endpoint(routes.listQueueSettings, async () => onlyPage(await readSettingsRules(bus.db))),
    endpoint(routes.getQueueSettings, async ({ params: { queue } }) => {
      const rules = await readSettingsRules(bus.db);
      return {
        settings: settingsFor(rules, queue, carriesWork(bus, queue)),
        rules: rulesFor(rules, queue).reverse(),
      };
    }),
    endpoint(routes.replaceQueueSettings, ({ params, body }) =>
      save(bus, { ...params, settings: body }, false),
    ),
    endpoint(routes.changeQueueSettings, ({ params, body }) =>
      save(bus, { ...params, settings: body }, true),
    ),
    endpoint(routes.removeQueueSettings, async ({ params: { pattern } }) => {
      const removed = await changeRules(bus, (sql) => removeSettingsRule(sql, pattern));
      found(removed || null, `rule for “${pattern}”`);
    }),
  ];
}
