/** `varwalk doctor`: tries each thing that debugging needs, in a real session. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import type { SessionRegistry } from '../engine/sessions/registry.js';
import type { CatalogueEntry } from '../models/api/dynmods.js';
import { messageOf } from '../models/errors.js';
import type { Configuration } from './configuration.js';
import { ExitCode } from './failure.js';
import { withLifetime } from './lifetime.js';
import { type Debugger, debuggerOf, openSession, withSessions } from './local-sessions.js';

const RUN_WAIT_MS = 20_000;

/** `fail`: nothing can be debugged. `warn`: one feature is missing. `skip`: an earlier failure is in the way. */
interface Finding {
  readonly check: string;
  readonly result: 'ok' | 'warn' | 'fail' | 'skip';
  readonly detail: string;
}

/** `run` says what it found, or throws the cause and the remedy. */
interface Trial {
  readonly check: string;
  readonly otherwise: 'warn' | 'fail';
  run(): Promise<string>;
}

async function firstLine(call: Debugger, command: string): Promise<string> {
  return (await call('runConsole', { command })).output.replace(/\n.*/s, '');
}

/** Leaves the program stopped. */
async function launch(call: Debugger): Promise<string> {
  try {
    await call('setTarget', { kind: 'launch', program: 'true' });
    await call('addBreakpoint', { catch: 'syscall', temporary: true });
    const { state } = await call('exec', { action: 'run', waitMs: RUN_WAIT_MS });
    if (state !== 'stopped') throw new Error(`It should have stopped, and is ${state}.`);
    return 'A program can be started and stopped.';
  } catch (error) {
    throw new Error(
      `GDB cannot trace a program of its own. ${messageOf(error)} Allow ptrace: kernel.yama.ptrace_scope must be below 2 (below 3 with CAP_SYS_PTRACE), and no seccomp profile or other debugger may be in the way.`,
    );
  }
}

async function watch(call: Debugger): Promise<string> {
  // An expression with a register in it is always watched in software.
  const { value: address } = await call('evaluate', { expression: '(unsigned long)$sp' });
  const { id, hardware } = await call('addBreakpoint', { watch: `*(long *)${address}` });
  await call('deleteBreakpoint', { breakpoint: id });
  if (hardware) return 'The processor watches, at full speed.';
  throw new Error(
    'Hardware watchpoints do not fire here, so GDB single-steps, which is right but slow. For speed use a machine, or a hypervisor, that gives access to the debug registers.',
  );
}

async function attach(call: Debugger): Promise<string> {
  // The debugger is no ancestor of this process, just as with any that a user attaches to.
  const shell = spawn('/bin/sh', ['-c', 'sleep 60 & echo $!; read -r line; kill -KILL $!; wait'], {
    stdio: ['pipe', 'pipe', 'ignore'],
    detached: true,
  });
  try {
    const [line] = await once(shell.stdout, 'data');
    await call('setTarget', { kind: 'attach', pid: Number(String(line)) });
    await call('clearTarget', {});
    return 'A running process can be attached.';
  } finally {
    shell.stdin.end();
  }
}

async function printers(): Promise<string> {
  const folder = readdirSync('/usr/share')
    .map((name) => `/usr/share/${name}/python/libstdcxx`)
    .find((path) => existsSync(path));
  if (folder) return folder;
  throw new Error(
    "libstdc++'s pretty printers are missing, so some C++ containers show as raw fields. Install them (on Debian: apt-get install --reinstall libstdc++6), or name a file with --printers.",
  );
}

function trials(sessions: SessionRegistry, stop: AbortSignal): Trial[] {
  let call: Debugger;
  const start = async (): Promise<string> => {
    if (process.platform !== 'linux')
      throw new Error('The server runs on Linux only. Use the container image.');
    call = debuggerOf((await openSession(sessions)).session, stop);
    return firstLine(call, 'show version');
  };
  const python = 'python import platform; print("Python", platform.python_version(), "inside GDB")';
  return [
    { check: 'gdb', otherwise: 'fail', run: start },
    { check: 'python', otherwise: 'fail', run: () => firstLine(call, python) },
    { check: 'ptrace', otherwise: 'fail', run: () => launch(call) },
    { check: 'watchpoints', otherwise: 'warn', run: () => watch(call) },
    { check: 'attach', otherwise: 'warn', run: () => attach(call) },
    { check: 'printers', otherwise: 'warn', run: printers },
  ];
}

async function runTrials(all: readonly Trial[]): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const { check, otherwise, run } of all) {
    const failed = findings.find(({ result }) => result === 'fail');
    findings.push(
      failed
        ? { check, result: 'skip', detail: `Mend ${failed.check} first.` }
        : await run().then(
            (detail) => ({ check, result: 'ok', detail }),
            (error) => ({ check, result: otherwise, detail: messageOf(error) }),
          ),
    );
  }
  return findings;
}

function catalogueFindings({ name, summary, usable, reason, presets = [] }: CatalogueEntry): Finding[] {
  const finding = (check: string, works: boolean, why = 'It is installed.'): Finding => ({
    check,
    result: works ? 'ok' : 'warn',
    detail: why,
  });
  return [
    finding(`dynmod ${name}`, usable, usable ? summary : presets.length > 0 ? 'It has no adapter.' : reason),
    ...presets.map((preset) => finding(`adapter ${preset.label}`, preset.usable, preset.reason)),
  ];
}

function table(findings: readonly Finding[]): string {
  const width = Math.max(...findings.map(({ check }) => check.length));
  return findings
    .map(({ check, result, detail }) => `${result.padEnd(4)}  ${check.padEnd(width)}  ${detail}`)
    .join('\n');
}

/** Fails only if nothing can be debugged. */
export function doctor(configuration: Configuration, json: boolean): Promise<number> {
  return withLifetime(configuration, (lifetime) =>
    withSessions(configuration.settings, lifetime, async (sessions, catalogue) => {
      const [tried, entries] = await Promise.all([
        runTrials(trials(sessions, lifetime.stop)),
        catalogue.list(),
      ]);
      const findings = [
        ...tried,
        ...entries.flatMap(catalogueFindings),
        ...configuration.warnings.map((detail): Finding => ({ check: 'settings', result: 'warn', detail })),
      ];
      process.stdout.write(`${json ? JSON.stringify({ items: findings }) : table(findings)}\n`);
      return findings.some(({ result }) => result === 'fail') ? ExitCode.failed : ExitCode.ok;
    }),
  );
}
