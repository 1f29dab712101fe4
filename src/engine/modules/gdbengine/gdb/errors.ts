/** Turns GDB's error messages into coded errors. */
import { type ErrorCode, VarwalkError } from '../../../../models/errors.js';
import { GdbError } from './mi/connection.js';

const WHATEVER_THE_COMMAND: readonly [RegExp, ErrorCode, string][] = [
  [
    /^(Invalid thread id|Unknown thread|Thread id: \d+ has terminated)/i,
    'thread_not_found',
    'GET S/threads lists them.',
  ],
  [/^(Invalid frame id|No frame at level)/i, 'frame_not_found', 'GET S/frames lists them.'],
  [
    /^The program is not being run/,
    'wrong_state',
    'The session is not stopped; start the program with "run".',
  ],
  [/(thread|target) is running/i, 'wrong_state', 'The session is running; pause it first.'],
];

export function sentence(text: string): string {
  const trimmed = text.trim();
  return /[.!?]$/.test(trimmed) ? trimmed : `${trimmed}.`;
}

/** For `catch`: rethrows a refusal by GDB under this code, with `explain` making the detail of GDB's words. */
export function refusal(code: ErrorCode, explain: (said: string) => string): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof GdbError)) throw error;
    // For a resume that it gives up, GDB prints the cause and then only says that it has.
    const words =
      error.message === 'Command aborted.' ? error.output.replace(/^Warning:/, '') : error.message;
    const said = sentence((words || error.message).slice(0, 2000));
    const general = WHATEVER_THE_COMMAND.find(([pattern]) => pattern.test(said));
    throw general
      ? new VarwalkError(general[1], `${said} ${general[2]}`)
      : new VarwalkError(code, explain(said));
  };
}

export const commandFailed = refusal('command_failed', (said) => `GDB refused: ${said}`);
