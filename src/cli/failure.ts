import { getSystemErrorMap } from 'node:util';
import { messageOf } from '../models/errors.js';

export const ExitCode = {
  ok: 0,
  failed: 1,
  /** `diff`: the dumps differ. It reports every failure as `usage`. */
  different: 1,
  /** A wrong flag, argument or setting. */
  usage: 2,
  /** `dump` and `find`: the program never came to the location. */
  notReached: 3,
} as const;

/** Ends a command with one line on stderr: the cause, then the remedy. */
export class Failure extends Error {
  constructor(
    message: string,
    readonly exitCode: number = ExitCode.failed,
  ) {
    super(message);
  }
}

export function misuse(message: string): Failure {
  return new Failure(message, ExitCode.usage);
}

/** A system call's error in words alone: "no such file or directory". */
export function reasonOf(error: unknown): string {
  return getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1] ?? messageOf(error);
}

/** Tells the user, on stderr, of things that do not end the command. */
export function warn(messages: readonly string[] = []): void {
  for (const message of messages) process.stderr.write(`varwalk: ${message}\n`);
}
