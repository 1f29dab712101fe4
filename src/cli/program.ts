/** The commands and their flags. Each command's code is imported when it is run, so that `--help` is quick. */
import { Command, CommanderError } from 'commander';
import { VERSION } from '../engine/version.js';
import { isVarwalkError } from '../models/errors.js';
import { type Configuration, readConfiguration } from './configuration.js';
import type { DebugFlags } from './debug.js';
import { addDiffOptions, type DiffFlags } from './diff/options.js';
import { addDumpOptions } from './dump/options.js';
import { ExitCode, Failure, reasonOf, warn } from './failure.js';
import { addFindOptions } from './find/options.js';
import { flushed, flushedSoon } from './log.js';
import { type Reading, type ReadingFlags, readingOf } from './reading-options.js';
import { addReportOptions, type ReportFlags, reportTargetOf } from './report/options.js';
import { addSettingOptions, collect, type Flags } from './setting-options.js';
import type { Setting } from './setting-table.js';
import { addTargetOptions, LOCATION_FORMS, targetOf } from './target-options.js';

/** These commands' own output matters more than a line for each request. */
const QUIET = { logLevel: 'warn' };

type Done = (exitCode: number) => void;

function only(...keys: Setting['key'][]): (setting: Setting) => boolean {
  return ({ key }) => keys.includes(key);
}

function defineServe(command: Command, done: Done): void {
  command.description('Start the server and print its link.');
  addSettingOptions(command, () => true).action(async (flags: Flags) => {
    const configuration = await readConfiguration(flags);
    done(await (await import('./serve.js')).serve(configuration));
  });
}

function defineDebug(command: Command, args: string[], done: Done): void {
  command
    .description('Start the server with a program loaded, and print its link.')
    .usage('[options] <program> [-- args...]')
    .argument('[program]', 'A path, or a name on PATH.')
    .option('--at <location>', `Set a breakpoint and run. May be repeated. ${LOCATION_FORMS}`, collect)
    .option('--stop-on-faults', "Stop at a Rust panic or a sanitizer's report.");
  addTargetOptions(command);
  addSettingOptions(command, only('host', 'port', 'tokenFile', 'gdb', 'printers', 'views'));
  command.action(async (program: string | undefined, flags: Flags & DebugFlags) => {
    const configuration = await readConfiguration(flags, QUIET);
    done(await (await import('./debug.js')).debug(configuration, targetOf(program, args, flags), flags));
  });
}

/** Completes a command that stops a program and reads its variables. */
function defineReading<F extends ReadingFlags>(
  command: Command,
  args: string[],
  done: Done,
  load: () => Promise<(configuration: Configuration, reading: Reading, flags: F) => Promise<number>>,
): void {
  addSettingOptions(command, only('gdb', 'printers', 'views'));
  command.action(async (_program, _expressions, flags: Flags & F) => {
    const configuration = await readConfiguration(flags, QUIET);
    const reading = readingOf(command.args, args, flags);
    done(await (await load())(configuration, reading, flags));
  });
}

function defineDump(command: Command, args: string[], done: Done): void {
  addDumpOptions(
    command.description('Print variables of a program, a core file or a process, for scripts and CI.'),
  );
  defineReading(command, args, done, async () => (await import('./dump/index.js')).dump);
}

function defineFind(command: Command, args: string[], done: Done): void {
  addFindOptions(command.description('Search variables by name, type, value or condition.'));
  defineReading(command, args, done, async () => (await import('./find/index.js')).find);
}

function defineDiff(command: Command, done: Done): void {
  addDiffOptions(
    command.description('Compare two dumps. Exits with 0 if they are the same, 1 if not, 2 on trouble.'),
  );
  command.action(async (before: string, after: string, flags: DiffFlags) => {
    done(await (await import('./diff/index.js')).diff(before, after, flags));
  });
}

function defineDap(command: Command, done: Done): void {
  command.description("Be an editor's debug adapter, on standard input and output.");
  addSettingOptions(command, only('gdb', 'printers', 'views')).action(async (flags: Flags) => {
    const configuration = await readConfiguration(flags, QUIET);
    done(await (await import('./dap.js')).dap(configuration));
  });
}

function defineReport(command: Command, args: string[], done: Done): void {
  command
    .description(
      'Say why a program crashed or hangs: the cause, any deadlock, all threads and the locals that matter.',
    )
    .usage('[options] --pid <n> | --core <file> <program> | -- <program> [args...]')
    .argument('[program]', 'A path, or a name on PATH.');
  addReportOptions(command);
  addSettingOptions(command, only('gdb', 'printers', 'views', 'libraryCode'));
  command.action(async (program: string | undefined, flags: Flags & ReportFlags) => {
    const target = reportTargetOf(program === undefined ? args : [program, ...args], flags);
    const configuration = await readConfiguration(flags, QUIET);
    done(await (await import('./report/index.js')).report(configuration, target, flags));
  });
}

function defineDoctor(command: Command, done: Done): void {
  command
    .description('Check that debugging works on this machine, and say how to mend what does not.')
    .option('--json', 'Print the findings as JSON.');
  addSettingOptions(command, only('gdb', 'printers', 'dynmodPath', 'adapters')).action(
    async (flags: Flags) => {
      const configuration = await readConfiguration(flags, { logLevel: 'error' });
      done(await (await import('./doctor.js')).doctor(configuration, flags.json === true));
    },
  );
}

async function run(argv: readonly string[], done: Done): Promise<void> {
  // Commander would mix the program's arguments with the command's own.
  const dashes = ['debug', 'dump', 'find', 'report'].includes(argv[0] ?? '') ? argv.indexOf('--') : -1;
  const [own, args] = dashes < 0 ? [argv, []] : [argv.slice(0, dashes), argv.slice(dashes + 1)];
  const program = new Command('varwalk')
    .description('A network debug service: debug programs from a browser, a script or over REST.')
    .version(VERSION)
    .configureOutput({ outputError: (text, write) => write(usageError(text)) })
    .exitOverride();
  defineServe(program.command('serve'), done);
  defineDebug(program.command('debug'), args, done);
  defineDump(program.command('dump'), args, done);
  defineFind(program.command('find'), args, done);
  defineDiff(program.command('diff'), done);
  defineDap(program.command('dap'), done);
  defineReport(program.command('report'), args, done);
  defineDoctor(program.command('doctor'), done);
  await program.parseAsync(own, { from: 'user' });
}

/** Commander's complaint, as one line like every other. */
function usageError(text: string): string {
  if (/unknown option '--token[=']/.test(text)) {
    return 'varwalk: There is no --token, since other users can read a command line. Use VARWALK_TOKEN or --token-file.\n';
  }
  return `${text
    .replace(/^error/, 'varwalk')
    .trim()
    .replaceAll('\n', ' ')}\n`;
}

async function report(error: unknown): Promise<number> {
  if (error instanceof CommanderError) return error.exitCode === 0 ? ExitCode.ok : ExitCode.usage;
  if (!(error instanceof Failure || isVarwalkError(error))) throw error;
  warn([error.message]);
  await flushedSoon(process.stderr);
  return error instanceof Failure ? error.exitCode : ExitCode.failed;
}

/** Gives the exit code, once all output has been written. */
export async function runCommandLine(argv: readonly string[]): Promise<number> {
  let unwritten: Error | undefined;
  process.stderr.on('error', () => {});
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    // A reader that has had enough, as `head` does, is no failure.
    if (error.code !== 'EPIPE') unwritten = new Failure(`Cannot write to stdout: ${reasonOf(error)}.`);
  });
  let exitCode: number = ExitCode.ok;
  await run(argv, (code) => {
    exitCode = code;
  }).catch(async (error) => {
    exitCode = await report(error);
  });
  await flushed(process.stdout);
  return unwritten ? report(unwritten) : exitCode;
}
