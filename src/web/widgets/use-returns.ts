import { useEffect, useState } from 'preact/hooks';

/** Counts the user's returns to this tab: an input for `useAnswer`, where no event tells of a change. */
export function useReturns(): number {
  const [returns, setReturns] = useState(0);
  useEffect(() => {
    const count = (): void => setReturns((before) => before + 1);
    addEventListener('focus', count);
    return () => removeEventListener('focus', count);
  }, []);
  return returns;
}
