/** What can be learnt about the GDB of this machine by running it once. */
import { execFile } from 'node:child_process';
import which from 'which';
import { quoted } from '../../../../models/errors.js';
import { childEnvironment } from '../../../system/processes/guarded-process.js';

/** The first with MI commands written in Python. */
const OLDEST_VERSION = 12;
/** The agent's own code needs it. */
const OLDEST_PYTHON = [3, 9] as const;
const RUN_TIMEOUT_MS = 8000;
const INSTALL = `Install GDB ${OLDEST_VERSION} or later with Python ${OLDEST_PYTHON.join('.')} or later (on Debian: apt-get install gdb), or name one with --gdb.`;

/** Statements that fail in a Python that is too old. Any Python can parse them. */
export const PYTHON_CHECK = `import sys; assert sys.version_info >= (${OLDEST_PYTHON.join(', ')}), 'Python %d.%d is too old' % tuple(sys.version_info[:2])`;

/** Whatever it printed, however it ended. */
function run(gdb: string, args: string[]): Promise<string> {
  const env = { ...childEnvironment(), DEBUGINFOD_URLS: '', SHELL: '/bin/sh', LC_ALL: 'C' };
  return new Promise((resolve) => {
    execFile(gdb, args, { env, timeout: RUN_TIMEOUT_MS, killSignal: 'SIGKILL' }, (error, stdout, stderr) =>
      resolve(stdout + stderr || (error?.message ?? '')),
    ).stdin?.end();
  });
}

function batch(gdb: string, ...commands: string[]): Promise<string> {
  return run(gdb, ['-nx', '-batch', ...commands.flatMap((command) => ['-ex', command])]);
}

/** Why this GDB cannot be used and what to install; undefined if it can. */
export async function gdbProblem(setting: string): Promise<string | undefined> {
  const gdb = await which(setting, { nothrow: true });
  if (!gdb) return `GDB was not found as ${quoted(setting)}. ${INSTALL}`;
  const [banner = ''] = (await run(gdb, ['--version'])).split('\n');
  const version = /^GNU gdb\b.*?(\d+)\.\d+/.exec(banner.replace(/\(.*?\)/g, ''))?.[1];
  if (version === undefined)
    return `${quoted(gdb)} does not answer like GDB: it said ${quoted(banner)}. ${INSTALL}`;
  if (Number(version) < OLDEST_VERSION) return `${quoted(banner)} is too old. ${INSTALL}`;
  const python = await batch(
    gdb,
    `python ${PYTHON_CHECK}`,
    'python import json, socket; print(gdb.MICommand)',
  );
  const tooOld = /Python [\d.]+ is too old/.exec(python)?.[0];
  if (tooOld) return `${quoted(gdb)} cannot be used: its ${tooOld}. ${INSTALL}`;
  if (!python.includes("<class 'gdb.MICommand'>")) return `${quoted(gdb)} has no working Python. ${INSTALL}`;
  return undefined;
}

const watchpointTrials = new Map<string, Promise<boolean>>();

/**
 * Some virtual machines accept hardware watchpoints and never fire them, so one is tried: on the first
 * stack slots that a program writes. A trial that fails for any reason counts as no.
 */
export function hardwareWatchpointsWork(gdb: string): Promise<boolean> {
  let trial = watchpointTrials.get(gdb);
  if (!trial) {
    const watches = [8, 16].map((below) => `watch -l *(long *)((char *)$sp - ${below})`);
    trial = batch(gdb, 'set debug-file-directory', 'file /bin/true', 'starti', ...watches, 'continue').then(
      (output) => /Hardware watchpoint \d+:[^\n]*\n\nOld value/.test(output),
    );
    watchpointTrials.set(gdb, trial);
  }
  return trial;
}
