/** At most `length` characters, with a mark where the rest was left out. */
export function cut(text: string, length: number): string {
  if (text.length <= length) return text;
  return `${text.slice(0, length).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** `stage-started` as `Stage started`. */
export function sentenceCase(code: string): string {
  return code.charAt(0).toUpperCase() + code.slice(1).replaceAll('-', ' ');
}

export const byName = new Intl.Collator(undefined, { numeric: true }).compare;
