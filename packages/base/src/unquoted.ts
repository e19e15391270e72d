/** A path without the quotes that Windows' "Copy as path", a terminal or a word processor put around it. */
export function unquoted(path: string): string {
  const [, ...inside] = /^\s*(?:"(.+)"|'(.+)'|“(.+)”|‘(.+)’)\s*$/.exec(path) ?? [];
  return inside.find(Boolean) ?? path;
}
