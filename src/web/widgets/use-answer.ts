import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../client/index.js';
import { isOvertaken } from '../state/notices.js';

export interface Answer<T> {
  /** The last that came, kept while the next loads and if it fails. */
  readonly value?: T;
  readonly error?: string;
}

/** Asks again whenever `inputs` change, and drops answers that come late. Without `ask` it keeps what it has. */
export function useAnswer<T>(
  ask: ((signal: AbortSignal) => Promise<T>) | false | undefined,
  inputs: readonly unknown[],
): Answer<T> {
  const [answer, setAnswer] = useState<Answer<T>>({});
  useEffect(() => {
    if (!ask) return undefined;
    const abort = new AbortController();
    ask(abort.signal).then(
      (value) => abort.signal.aborted || setAnswer({ value }),
      (error: unknown) => {
        if (abort.signal.aborted || isOvertaken(error)) return;
        setAnswer(({ value }) => ({ value, error: messageOf(error) }));
      },
    );
    return () => abort.abort();
  }, inputs);
  return answer;
}
