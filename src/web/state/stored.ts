/** Values that outlive a reload: in one tab (`session`), or in the whole browser (`local`). */
import { type Signal, signal } from '@preact/signals';
import { notify } from './notices.js';

type Area = 'session' | 'local';

const PREFIX = 'varwalk:';

/** Storage may be switched off, full or damaged. The page then works without it. */
export function recall<T>(area: Area, key: string, fallback: T): T {
  try {
    const value = JSON.parse(window[`${area}Storage`].getItem(PREFIX + key) ?? 'null');
    const fits = typeof value === typeof fallback && Array.isArray(value) === Array.isArray(fallback);
    return value !== null && fits ? value : fallback;
  } catch {
    return fallback;
  }
}

/** Says whether it could be stored. */
export function remember(area: Area, key: string, value: unknown): boolean {
  try {
    window[`${area}Storage`].setItem(PREFIX + key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/** Removes what this tab keeps under keys that begin so. */
export function forgetAll(start: string): void {
  try {
    for (const key of Object.keys(sessionStorage))
      if (key.startsWith(PREFIX + start)) sessionStorage.removeItem(key);
  } catch {
    // See `recall`.
  }
}

/** A signal that is kept for this tab. */
export function tabSignal<T>(key: string, fallback: T): Signal<T> {
  const value = signal(recall('session', key, fallback));
  value.subscribe((now) => remember('session', key, now));
  return value;
}

/** A signal that is kept for good and is the same in every tab. Make it once, at a module's top. */
export function browserSignal<T>(key: string, fallback: T): Signal<T> {
  let stored = recall('local', key, fallback);
  const value = signal(stored);
  value.subscribe((now) => {
    if (now !== stored && !remember('local', key, now))
      notify('warning', "The browser's storage is full or switched off, so this change ends with the tab.");
    stored = now;
  });
  addEventListener('storage', (event) => {
    if (event.key !== PREFIX + key) return;
    stored = recall('local', key, fallback);
    value.value = stored;
  });
  return value;
}
