/** Why a walk is not whole, in the page's words. The server's own name budgets that the page's user never set. */
import type { WalkResult } from '../../client/index.js';

/** Whether the walk ended before it had been everywhere, as opposed to trimming each value to a size. */
export function endedEarly({ status, detail = '' }: WalkResult): boolean {
  return status === 'truncated' ? /maxNodes|timeoutMs|memory/.test(detail) : status !== 'complete';
}

/** Completes a sentence that begins "It is not whole:". Undefined for a walk that is whole. */
export function causeOfCut({ status, detail = '' }: WalkResult): string | undefined {
  if (status === 'complete') return undefined;
  if (status === 'cancelled') return 'the program moved on before all values had come';
  if (detail.includes('timeoutMs')) return 'reading it took too long';
  if (detail.includes('maxNodes')) return 'it has too many values';
  if (detail.includes('maxChildren')) return 'a container has too many elements';
  if (detail.includes('maxDepth')) return 'it is nested too deeply';
  return detail.includes('maxString') ? 'a string is too long' : detail.replace(/\.$/, '');
}
