import routeTable from 'virtual:route-table';
import { addressOf } from '#contract';
import { send, type Input, type RouteName } from './client.js';
import { basePath } from './session.js';

export function saveFile(contents: Blob, filename: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(contents);
  link.download = filename;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** The browser streams it to disk, and shows its progress. It needs a sign-in by cookie. */
export function downloadByLink<Name extends RouteName>(name: Name, input: Input<Name>): void {
  const link = document.createElement('a');
  link.href = basePath + addressOf(routeTable[name], input);
  link.download = '';
  link.click();
}

/** A plain link cannot carry the token, so the file is fetched and then saved. */
export async function download<Name extends RouteName>(
  name: Name,
  input: Input<Name>,
  filename: string,
): Promise<void> {
  saveFile(await (await send(name, input)).blob(), filename);
}
