/** Controls, marks that hide or reverse text, and what a file system or a header reads as syntax. */
const UNSAFE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\\:*?"<>|%]/gu;
const WINDOWS_DEVICE = /^(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[\d¹²³]) *(\.|$)/i;
/** File systems take 255 bytes, and a browser adds to the name while it saves. */
const MOST_BYTES = 200;

/** The name under which a file of a media is saved: its own, as far as that is safe on every system. */
export function downloadName(path: string): string {
  const name = path
    .slice(path.lastIndexOf('/') + 1)
    .replace(UNSAFE, '_')
    .replace(/^[. ]|[. ]$/g, '_')
    .replace(WINDOWS_DEVICE, '_$&');
  const extension = /\.\w{1,10}$/.exec(name)?.[0] ?? '';
  const stem = name.slice(0, name.length - extension.length);
  const { read } = new TextEncoder().encodeInto(
    stem,
    new Uint8Array(MOST_BYTES - extension.length),
  );
  // The cut may have left a dot or a space at the end, which Windows drops.
  return (stem.slice(0, read) + extension).replace(/[. ]$/, '_') || 'file';
}
