import { useLayoutEffect, useState } from 'react';

/**
 * How many whole rows a list has room for, and the ref to give it. A style sheet that fixes the list's
 * height says so by setting `--row-rem`; without that the list grows, and has room for any number.
 */
export function useRowsThatFit(): [number, (list: HTMLElement | null) => void] {
  const [list, setList] = useState<HTMLElement | null>(null);
  const [rows, setRows] = useState(Infinity);
  useLayoutEffect(() => {
    if (!list) return;
    const observer = new ResizeObserver(([entry]) => {
      const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
      const row = parseFloat(getComputedStyle(list).getPropertyValue('--row-rem')) * rem;
      setRows(row ? Math.max(1, Math.floor(entry!.contentRect.height / row)) : Infinity);
    });
    observer.observe(list);
    return () => observer.disconnect();
  }, [list]);
  return [rows, setList];
}
