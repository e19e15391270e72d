import type { ShownSetting } from '#contract';
import { shown } from '../settings/collections.js';
import {
  flagOf,
  SETTING_KEYS,
  SETTINGS,
  variableOf,
  type Setting,
  type Settings,
} from '../settings/table.js';

/** What `les config` prints, for the Settings page. Each type hides its own secrets. */
export function shownSettings(settings: Settings): ShownSetting[] {
  return SETTING_KEYS.map((key) => {
    const { type, about }: Setting = SETTINGS[key];
    const value = shown(type, settings[key]);
    const text = typeof value === 'string' ? value : JSON.stringify(value ?? []);
    return {
      name: key,
      value: text === '[]' || text === '{}' ? null : text,
      source: settings.sources?.[key] ?? 'default',
      flag: flagOf(key),
      variable: variableOf(key),
      summary: about,
    };
  });
}
