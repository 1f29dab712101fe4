/** The commands and their flags. Each command's code is imported when it is run, so that `--help` is quick. */
import { Command, CommanderError } from 'commander';
import { VERSION } from '../../engine/version.js';
import { isVarwalkError } from '../../models/errors.js';
import { readConfiguration } from './configuration.js';
import { ExitCode, Failure } from './failure.js';
import { flushed } from './log.js';
import { addSettingOptions, type Flags } from './setting-options.js';

function defineProgram(done: (exitCode: number) => void): Command {
  const program = new Command('varwalk')
    .description('A network debug service: debug programs from a browser, a script or over REST.')
    .version(VERSION)
    .exitOverride();

  const serve = program.command('serve').description('Start the server and print its link.');
  addSettingOptions(serve, () => true).action(async (flags: Flags) => {
    const configuration = await readConfiguration(flags);
    done(await (await import('./serve.js')).serve(configuration));
  });
  return program;
}

/** Gives the exit code, once all output has been written. */
export async function runCommandLine(argv: readonly string[]): Promise<number> {
  // A reader that has gone, as `head` does, is not an error.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  let exitCode: number = ExitCode.ok;
  try {
    await defineProgram((code) => {
      exitCode = code;
    }).parseAsync(argv);
  } catch (error) {
    if (error instanceof CommanderError) exitCode = error.exitCode === 0 ? ExitCode.ok : ExitCode.usage;
    else if (error instanceof Failure || isVarwalkError(error)) {
      process.stderr.write(`varwalk: ${error.message}\n`);
      exitCode = error instanceof Failure ? error.exitCode : ExitCode.failed;
    } else throw error;
  }
  await flushed(process.stdout);
  return exitCode;
}
