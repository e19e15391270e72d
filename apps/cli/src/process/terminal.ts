import { plural, printable } from '#base';

export { printable };

export function printLine(line = ''): void {
  console.log(printable(line));
}

/** A line for the person, on standard error, apart from the command's output. */
export function printAside(line: string): void {
  console.error(printable(line));
}

/** One line of JSON. The escapes that make it safe on a terminal are JSON's own. */
export function printJson(value: unknown): void {
  printLine(JSON.stringify(value));
}

/** Such as "2500 messages": a script may read the number, so its digits are not grouped. */
export function countOf(count: number, noun: string): string {
  return plural(count, noun).replaceAll(',', '');
}

const WIDEST_COLUMN = 44;

export function printTable(rows: (string | number)[][]): void {
  const cells = rows.map((row) => row.map((cell) => printable(String(cell))));
  const widths = (cells[0] ?? []).map((_, column) =>
    Math.min(WIDEST_COLUMN, Math.max(...cells.map((row) => row[column]?.length ?? 0))),
  );
  for (const row of cells) {
    const padded = row.map((cell, column) => cell.padEnd(widths[column] ?? 0));
    console.log(padded.join('  ').trimEnd());
  }
}

/** What went wrong, in words. A refused connection to several addresses has only a code. */
export function reasonOf(error: unknown): string {
  const { message, code } = Object(error) as Partial<NodeJS.ErrnoException>;
  return message || code || String(error);
}
