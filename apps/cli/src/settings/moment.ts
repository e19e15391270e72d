import { duration, mustBe, type ValueType } from './values.js';

/** A date, a time or an age, as an instant in the API's form. */
export const moment: ValueType<string> = {
  placeholder: 'time',
  read(given) {
    const text = String(given).trim();
    if (/^[\d.]+ *[a-z]/i.test(text))
      return new Date(Date.now() - duration().read(text, '')).toISOString();
    const [, date, time = '00:00', zone = 'Z'] =
      /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:[\d:.]+) ?(Z|[+-]\d\d:\d\d)?)?$/.exec(text) ?? [];
    const at = new Date(`${date}T${time}${zone}`);
    // Date takes 30 February for a day in March.
    if (!Number.isNaN(+at) && new Date(date!).toISOString().startsWith(date!))
      return at.toISOString();
    throw mustBe(
      'a time such as 2025-03-01 or 2025-03-01T22:00+01:00, or an age such as 12h',
      given,
    );
  },
};
