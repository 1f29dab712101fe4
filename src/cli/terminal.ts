/** Joins the program's terminal to the command's stdin and stderr. Stdout is kept for the command's own output. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Session } from '../engine/sessions/session.js';
import { isVarwalkError } from '../models/errors.js';
import { warn } from './failure.js';
import type { Debugger } from './local-sessions.js';

const END_OF_INPUT = '\x04';
const RETRY_MS = 100;
/** Bytes that a terminal acts on and does not pass: signals, erasing, flow control, the end of input. */
const TERMINAL_KEYS = [0x03, 0x04, 0x11, 0x12, 0x13, 0x15, 0x16, 0x17, 0x1a, 0x1c, 0x7f];

export function showOutput(session: Session): void {
  const send = (message: Uint8Array, sent: () => void): void => {
    const { event, payload } = JSON.parse(Buffer.from(message).toString());
    if (event === 'warning') warn([payload.message]);
    const bytes = event === 'output' ? Buffer.from(payload.data, 'base64').toString('latin1') : '';
    process.stderr.write(bytes.replaceAll('\r\n', '\n'), 'latin1', () => sent());
  };
  const greeting = { ...session.status, session: session.id, viewOnly: false };
  const close = (reason: string): void => {
    if (reason === 'tooSlow')
      warn(["The rest of the program's output is left out: stderr is not read fast enough."]);
  };
  session.events.subscribe({ encoding: 'json', send, close }, greeting);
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
  let isText = true;
  if (!process.stdin.isTTY) {
    for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
      if (isText && TERMINAL_KEYS.some((key) => chunk.includes(key))) {
        isText = false;
        warn([
          "The input has control characters, which the program's terminal acts on. Give it whole with --stdin FILE.",
        ]);
      }
      await type(call, chunk);
      midLine = chunk.at(-1) !== 0x0a;
    }
  }
  // Within a line, the first only ends that line.
  await type(call, Buffer.from(END_OF_INPUT.repeat(midLine ? 2 : 1)));
}
