/** The commands and their flags. Each command's code is imported when it is run, so that `--help` is quick. */
import { Command, CommanderError, Option } from 'commander';
import { VERSION } from '../engine/version.js';
import { isVarwalkError } from '../models/errors.js';
import { readConfiguration } from './configuration.js';
import type { DebugFlags } from './debug.js';
import { addDumpOptions, type DumpFlags } from './dump/options.js';
import { ExitCode, Failure, reasonOf, warn } from './failure.js';
import { flushed, flushedSoon } from './log.js';
import { addSettingOptions, collect, type Flags } from './setting-options.js';
import type { Setting } from './setting-table.js';
import { addTargetOptions, LOCATION_FORMS, targetOf, wholeNumber } from './target-options.js';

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
    .addOption(
      new Option('--pid <n>', 'Attach to a running process.')
        .argParser(wholeNumber(1))
        .conflicts(['core', 'cwd', 'env']),
    );
  addTargetOptions(command);
  addSettingOptions(command, only('host', 'port', 'tokenFile', 'gdb', 'printers'));
  command.action(async (program: string | undefined, flags: Flags & DebugFlags) => {
    const configuration = await readConfiguration(flags, QUIET);
    done(await (await import('./debug.js')).debug(configuration, targetOf(program, args, flags), flags));
  });
}

function defineDump(command: Command, args: string[], done: Done): void {
  command
    .description('Print variables of a program or a core file, for scripts and CI.')
    .usage('<program> --at <location>|--core <file> [options] [expressions...] [-- args...]')
    .argument('<program>', 'A path, or a name on PATH.')
    .argument('[expressions...]', "What to print; the frame's locals by default.");
  addDumpOptions(command);
  addSettingOptions(command, only('gdb', 'printers'));
  command.action(async (program: string, expressions: string[], flags: Flags & DumpFlags) => {
    const configuration = await readConfiguration(flags, QUIET);
    const { dump } = await import('./dump/index.js');
    done(await dump(configuration, targetOf(program, args, flags), expressions, flags));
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
  const dashes = ['debug', 'dump'].includes(argv[0] ?? '') ? argv.indexOf('--') : -1;
  const [own, args] = dashes < 0 ? [argv, []] : [argv.slice(0, dashes), argv.slice(dashes + 1)];
  const program = new Command('varwalk')
    .description('A network debug service: debug programs from a browser, a script or over REST.')
    .version(VERSION)
    .configureOutput({ outputError: (text, write) => write(usageError(text)) })
    .exitOverride();
  defineServe(program.command('serve'), done);
  defineDebug(program.command('debug'), args, done);
  defineDump(program.command('dump'), args, done);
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
