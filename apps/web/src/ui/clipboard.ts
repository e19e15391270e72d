import { toast } from './toast.js';

/** The clipboard API is missing on plain http, which is how many labs reach Les. */
function copyWithoutApi(text: string): boolean {
  const supply = (event: ClipboardEvent) => {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
  };
  document.addEventListener('copy', supply);
  const copied = document.execCommand('copy');
  document.removeEventListener('copy', supply);
  return copied;
}

export async function copy(text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    if (!copyWithoutApi(text)) return toast('The browser did not allow copying.', 'bad');
  }
  toast('Copied.');
}
