/** The token and the open session: what the address's fragment says. */
import { batch, computed, signal } from '@preact/signals';
import { Client, isVarwalkError, parseLink } from '../../client/index.js';
import { tabSignal } from './stored.js';

const SERVER = parseLink(location.href).url;
const BORROW_MS = 250;

/** Kept for this tab alone, so that it is gone when the tab is closed. */
const token = tabSignal(`token:${SERVER}`, '');

export const sessionId = signal<string | undefined>(undefined);
/** Why a token is being asked for again. */
export const refusal = signal('');

/** What a closing tab deletes must reach the server after the tab has gone. */
const send: typeof fetch = (url, init) => fetch(url, { ...init, keepalive: init?.method === 'DELETE' });

export const client = computed(() => {
  try {
    return new Client(SERVER, { token: token.value, fetch: send });
  } catch {
    return undefined;
  }
});

/** Takes the token out of the address bar, now and whenever a link is pasted into it. */
export async function followAddress(): Promise<void> {
  readAddress();
  addEventListener('hashchange', readAddress);
  await shareTokenBetweenTabs();
}

export function openSession(id: string | undefined): void {
  history.pushState(null, '', addressOf(id));
  sessionId.value = id;
}

export function addressOf(id: string | undefined): string {
  return `${location.pathname}${location.search}${id ? `#session=${encodeURIComponent(id)}` : ''}`;
}

/** Takes a bare token, or a whole link. */
export function signIn(text: string): void {
  const link = text.includes('#token=') ? parseLink(SERVER + text.slice(text.indexOf('#'))) : undefined;
  batch(() => {
    token.value = link?.token ?? text;
    refusal.value = client.value
      ? ''
      : 'That is not a token: it holds characters other than printable ASCII.';
    if (link?.session) openSession(link.session);
  });
}

/** Returns to the sign-in page if the error is about the token. */
export function signOutOn(error: unknown): boolean {
  if (!isVarwalkError(error, 'unauthorized') && !isVarwalkError(error, 'forbidden')) return false;
  refusal.value = error.message;
  token.value = '';
  return true;
}

function readAddress(): void {
  const link = parseLink(location.href);
  history.replaceState(null, '', addressOf(link.session));
  batch(() => {
    if (link.token) token.value = link.token;
    sessionId.value = link.session;
  });
}

/** A tab opened from a copied address has no token, so it asks this server's other tabs for theirs. */
async function shareTokenBetweenTabs(): Promise<void> {
  const channel = new BroadcastChannel(`varwalk:${SERVER}`);
  await new Promise<void>((resolve) => {
    let asking = !token.value;
    channel.onmessage = ({ data }: MessageEvent<string | null>) => {
      if (data === null && token.value) channel.postMessage(token.value);
      if (data === null || !asking) return;
      asking = false;
      token.value ||= data;
      resolve();
    };
    if (asking) channel.postMessage(null);
    setTimeout(resolve, asking ? BORROW_MS : 0);
  });
}
