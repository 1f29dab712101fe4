/** Joins the program's terminal to the command's stdin and stderr. Stdout is kept for the walk. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Session } from '../../engine/sessions/session.js';
import { isVarwalkError } from '../../models/errors.js';
import { warn } from '../failure.js';
import type { Debugger } from '../local-sessions.js';

const END_OF_INPUT = '\x04';
const RETRY_MS = 100;

export function showOutput(session: Session): void {
  const send = (message: Uint8Array, sent: () => void): void => {
    const { event, payload } = JSON.parse(Buffer.from(message).toString());
    if (event === 'warning') warn([payload.message]);
    const bytes = event === 'output' ? Buffer.from(payload.data, 'base64').toString('latin1') : '';
    process.stderr.write(bytes.replaceAll('\r\n', '\n'), 'latin1', () => sent());
  };
  const greeting = { ...session.status, session: session.id, viewOnly: false };
  session.events.subscribe({ encoding: 'json', send, close() {} }, greeting);
}

/** Waits while the terminal holds all the input that it can. */
async function type(call: Debugger, bytes: Buffer): Promise<void> {
  for (;;) {
    try {
      return await call('writeTerminal', { data: bytes.toString('base64') });
    } catch (error) {
      if (!isVarwalkError(error, 'limit_reached')) throw error;
      await sleep(RETRY_MS);
    }
  }
}

/** Types what was piped in, then the end of input, so that a program which reads does not wait for ever. */
export async function typeInput(call: Debugger): Promise<void> {
  let midLine = false;
  if (!process.stdin.isTTY) {
    for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
      await type(call, chunk);
      midLine = chunk.at(-1) !== 0x0a;
    }
  }
  // Within a line, the first only ends that line.
  await type(call, Buffer.from(END_OF_INPUT.repeat(midLine ? 2 : 1)));
}
