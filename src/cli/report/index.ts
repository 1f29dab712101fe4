/** `varwalk report`: why a program crashed or hangs, on one page. */
import { constants } from 'node:os';
import type { Session } from '../../engine/sessions/session.js';
import { messageOf } from '../../models/errors.js';
import type { LaunchTarget, Target } from '../../models/interfaces/debugger/target.js';
import type { TargetInfo } from '../../models/status.js';
import type { Configuration } from '../configuration.js';
import { ExitCode, warn } from '../failure.js';
import { withLifetime } from '../lifetime.js';
import { type Debugger, debuggerOf, openSession, withSessions } from '../local-sessions.js';
import { showOutput, typeInput } from '../terminal.js';
import { examine } from './findings.js';
import type { ReportFlags } from './options.js';
import { pageOf } from './page.js';
import type { Report } from './report.js';
import { Supervision } from './supervision.js';

/** As `timeout` has it. */
const HUNG = 124;

/** One line that the next replaces; an empty text clears it. */
function progress(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}

/** The warnings go into the report, since they are about how far it can be trusted. */
async function look(session: Session, call: Debugger, wanted: Target): Promise<Report> {
  progress(
    wanted.kind === 'attach' ? 'Reading symbols, then pausing the process…' : 'Reading the core file…',
  );
  const asked = Date.now();
  const status = await call('setTarget', wanted);
  const target = status.target as TargetInfo;
  progress('Reading the stacks…');
  const findings = await examine(session, call);
  const report = { target, ...findings, warnings: [...(status.warnings ?? []), ...findings.warnings] };
  if (wanted.kind !== 'attach') return report;
  await call('detach', {});
  return { ...report, pausedMs: Date.now() - (target.stoppedAt ? Date.parse(target.stoppedAt) : asked) };
}

async function supervise(
  session: Session,
  call: Debugger,
  wanted: LaunchTarget,
  waitSeconds: number | undefined,
  interrupt: AbortSignal,
): Promise<Report> {
  progress('Reading symbols…');
  const { target, warnings = [] } = await call('setTarget', wanted);
  progress('');
  showOutput(session);
  if (wanted.stdin === undefined) {
    typeInput(call).catch((error) => {
      if (!session.ending) warn([`The program did not get all its input. ${messageOf(error)}`]);
    });
  }
  const outcome = await new Supervision(session, call, interrupt).run(waitSeconds);
  return {
    target: target as TargetInfo,
    ...outcome,
    ...(outcome.warnings && { warnings: [...warnings, ...outcome.warnings] }),
  };
}

function exitCodeOf({ hungAfterSeconds, exitCode = ExitCode.ok }: Report, interrupt: AbortSignal): number {
  if (hungAfterSeconds === undefined) return exitCode;
  return interrupt.aborted ? 128 + (constants.signals[interrupt.reason as NodeJS.Signals] ?? 0) : HUNG;
}

export function report(configuration: Configuration, target: Target, flags: ReportFlags): Promise<number> {
  return withLifetime(configuration, (lifetime) => {
    const isLaunch = target.kind === 'launch';
    // With a program that it runs, the first signal asks for the report, and only the second ends the command.
    const stop = isLaunch ? lifetime.hurry : lifetime.stop;
    return withSessions(configuration.settings, { ...lifetime, stop }, async (sessions) => {
      const { session } = await openSession(sessions);
      const call = debuggerOf(session, stop);
      const made = await (isLaunch
        ? supervise(session, call, target, flags.waitSeconds, lifetime.stop)
        : look(session, call, target)
      ).finally(() => progress(''));
      process.stdout.write(flags.format === 'json' ? `${JSON.stringify(made)}\n` : pageOf(made));
      return exitCodeOf(made, lifetime.stop);
    });
  });
}
