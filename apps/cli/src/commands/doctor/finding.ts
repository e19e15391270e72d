/** `fail`: Les cannot work, or could be misled. `warn`: it works, but less well than it could. */
export interface Finding {
  level: 'ok' | 'warn' | 'fail';
  text: string;
  /** What to do, a step a line. */
  fix: string[];
}

export const ok = (text: string): Finding => ({ level: 'ok', text, fix: [] });
export const warn = (text: string, ...fix: string[]): Finding => ({ level: 'warn', text, fix });
export const fail = (text: string, ...fix: string[]): Finding => ({ level: 'fail', text, fix });

export const orElse = (findings: Finding[], text: string): Finding[] =>
  findings.length > 0 ? findings : [ok(text)];

/** A site may have hundreds of queues. */
export function quotedNames(names: string[]): string {
  const rest = names.length > 6 ? ` and ${names.length - 5} more` : '';
  return (rest ? names.slice(0, 5) : names).map((name) => `"${name}"`).join(', ') + rest;
}
