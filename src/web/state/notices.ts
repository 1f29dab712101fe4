import { signal } from '@preact/signals';
import { ConnectionError, isVarwalkError, messageOf } from '../../client/index.js';

export interface Notice {
  readonly tone: 'error' | 'warning' | 'info';
  readonly text: string;
}

const MAX_NOTICES = 50;
const SHOWN_MS = { error: 20_000, warning: 12_000, info: 6000 };

export const notices = signal<readonly Notice[]>([]);

export function notify(tone: Notice['tone'], text: string): void {
  const notice = { tone, text };
  notices.value = [...notices.value.filter((other) => other.text !== text), notice].slice(-MAX_NOTICES);
  setTimeout(() => dismiss(notice), SHOWN_MS[tone]);
}

export function dismiss(notice: Notice): void {
  notices.value = notices.value.filter((other) => other !== notice);
}

/** Lets something that the user asked for run on, and says in words if it fails. */
export function attempt(work: Promise<unknown>): void {
  work.catch((error: unknown) => notify('error', messageOf(error)));
}

/** The same for a read that the page makes by itself. */
export function inBackground(work: Promise<unknown>): void {
  attempt(work.catch((error: unknown) => (isOvertaken(error) ? undefined : Promise.reject(error))));
}

/** Whether a read failed only because things have moved on, which the page shows in its own way. */
export function isOvertaken(error: unknown): boolean {
  if (error instanceof ConnectionError) return true;
  if (error instanceof DOMException) return error.name === 'AbortError';
  const codes = ['wrong_state', 'cancelled', 'engine_failed', 'session_not_found', 'subscriber_not_found'];
  return isVarwalkError(error) && codes.includes(error.code);
}
