import { mustBe, type ValueType } from './values.js';

const UNITS = { TB: 1e12, GB: 1e9, MB: 1e6, kB: 1e3, B: 1 };

/** In bytes. A bare number is refused, since its unit would be a guess. */
export const size: ValueType<number> = {
  placeholder: 'size',
  read(given) {
    const text = given === 0 ? '0' : typeof given === 'string' ? given.trim().toLowerCase() : '';
    if (text === '0') return 0;
    const [, figure, prefix = '', binary] =
      /^(\d+(?:\.\d+)?)\s*(?:([kmgt])(i)?b?|b)$/.exec(text) ?? [];
    const power = prefix ? 'kmgt'.indexOf(prefix) + 1 : 0;
    const bytes = Math.round(Number(figure) * (binary ? 1024 : 1000) ** power);
    if (Number.isSafeInteger(bytes)) return bytes;
    throw mustBe('a size such as 500MB, 20GB or 1.5TB', given);
  },
  show(bytes) {
    const [unit, each] = Object.entries(UNITS).find(([, each]) => bytes % each === 0)!;
    return `${bytes / each}${unit}`;
  },
};
