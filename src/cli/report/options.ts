import { fstatSync } from 'node:fs';
import { isatty } from 'node:tty';
import { type Command, Option } from 'commander';
import type { Target } from '../../models/interfaces/debugger/target.js';
import { misuse } from '../failure.js';
import { addTargetOptions, type TargetFlags, targetOf, wholeNumber } from '../target-options.js';

const FORMAT_NAMES = ['text', 'json'] as const;
const MAX_WAIT_SECONDS = 7 * 86_400;

export interface ReportFlags extends TargetFlags {
  readonly waitSeconds?: number;
  readonly format: (typeof FORMAT_NAMES)[number];
}

export function addReportOptions(command: Command): void {
  addTargetOptions(command);
  command.options.find((option) => option.name() === 'adapter')?.hideHelp();
  command
    .addOption(
      new Option(
        '--wait-seconds <n>',
        'Take the program to be hung after this long: report, end it and exit with 124. No limit by default.',
      )
        .argParser(wholeNumber(1, MAX_WAIT_SECONDS))
        .conflicts(['core', 'pid']),
    )
    .addOption(new Option('--format <name>', 'How to print.').choices(FORMAT_NAMES).default('text'));
}

/** A path to the command's own input, so that the program gets its bytes as they are. A socket has none. */
function ownInput(): string | undefined {
  return isatty(0) || fstatSync(0).isSocket() ? undefined : `/proc/${process.pid}/fd/0`;
}

/** `words` are the program and its arguments, from either side of `--`. */
export function reportTargetOf([program, ...args]: string[], flags: ReportFlags): Target {
  const { pid, adapter, waitSeconds } = flags;
  if (adapter !== undefined) throw misuse('A report needs GDB. Leave out --adapter.');
  if (pid !== undefined && program !== undefined) throw misuse('With --pid, name no program.');
  if (pid === undefined && program === undefined) {
    throw misuse('Say what to report on: --pid N, --core FILE PROGRAM, or -- PROGRAM ARGS.');
  }
  const target = targetOf(program, args, flags);
  if (target.kind !== 'launch') return target;
  return {
    ...target,
    stopOnFaults: true,
    stopAtEntry: waitSeconds !== undefined,
    stdin: target.stdin ?? ownInput(),
  };
}
