import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type { Stop } from '../../../models/status.js';
import type { AdapterSession } from './adapter-session.js';
import type { Cause } from './protocol/operations.js';

const REASONS = new Map<string, Stop['reason']>([
  ['breakpoint', 'breakpoint'],
  ['function breakpoint', 'breakpoint'],
  ['instruction breakpoint', 'breakpoint'],
  ['step', 'step'],
  ['goto', 'location'],
  ['entry', 'entry'],
  ['pause', 'pause'],
  ['exception', 'exception'],
  ['panic', 'exception'],
]);

/** Why the program stands still: one cause for each thread that has one, the most telling first. */
export async function causesOf(dap: AdapterSession, event: Dap.StoppedEvent['body']): Promise<Cause[]> {
  if (dap.can('causes')) return dap.ask('causes', {});
  const reason = REASONS.get(event.reason) ?? 'other';
  if (reason === 'exception' && event.text && event.text === dap.adapter.ordinaryException) return [];
  const words = [event.text, event.description].filter(Boolean).join(': ');
  return [
    {
      reason,
      threadId: event.threadId ?? (await dap.request('threads', {})).threads[0]?.id ?? 0,
      ids: event.hitBreakpointIds,
      atFunction: event.reason === 'function breakpoint',
      caught: reason === 'exception' ? 'throw' : undefined,
      description: reason === 'exception' || reason === 'other' ? words || event.reason : undefined,
    },
  ];
}
