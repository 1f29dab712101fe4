import { notify } from '../state/notices.js';

/** The clipboard API is there only on HTTPS and loopback pages; elsewhere the older command still works. */
export async function copyText(text: string): Promise<void> {
  if (navigator.clipboard) {
    await navigator.clipboard.writeText(text);
  } else {
    const fill = (event: ClipboardEvent): void => {
      event.clipboardData?.setData('text/plain', text);
      event.preventDefault();
    };
    document.addEventListener('copy', fill);
    const copied = document.execCommand('copy');
    document.removeEventListener('copy', fill);
    if (!copied) throw new Error('The browser did not allow copying.');
  }
  notify('info', 'Copied.');
}
