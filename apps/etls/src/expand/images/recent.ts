/** Remembers the pages that were used last. */
export function recentPages<Page>(
  most: number,
  load: (index: number) => Promise<Page>,
): (index: number) => Promise<Page> {
  const pages = new Map<number, Page>();
  return async (index) => {
    const page = pages.get(index) ?? (await load(index));
    pages.delete(index);
    pages.set(index, page);
    if (pages.size > most) pages.delete(pages.keys().next().value!);
    return page;
  };
}
