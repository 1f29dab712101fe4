/** GDB's own command language. */
import { VarwalkError } from '../../../../models/errors.js';
import type { Input, Output } from '../../../../models/interface.js';
import type { inspectionMethods } from '../../../../models/interfaces/debugger/inspection.js';
import type { Installer } from '../breakpoints/installer.js';
import type { Engine } from '../engine.js';
import { refusal } from '../gdb/errors.js';
import { GdbError } from '../gdb/mi/connection.js';
import { at, mi, Options } from '../gdb/mi/quote.js';
import type { Targets } from '../targets/targets.js';

const RUNS = /^(r|ru|run|start|starti)$/;
const CONTINUES = /^(c|fg|cont(i|in|inu|inue)?|j|ju|jum|jump|sig|sign|signa|signal)$/;
const STEPS =
  /^(n|next|s|step|ni|nexti|si|stepi|fin(i|is|ish)?|u|unt(i|il)?|adv(a|an|anc|ance)?|r[cns]|r[ns]i|reverse-[a-z]+)$/;

/** What GDB would obey, but only behind the session's back. */
const ELSEWHERE: readonly [RegExp, string][] = [
  [/^(q|qui|quit|exit)$/, 'End the session with DELETE S.'],
  [/^(attach|file|exec-file|core|core-file|target)$/, 'Choose a target with PUT S/target.'],
  [/^(det(a|ac|ach)?|disconnect)$/, 'Use POST S/target/detach.'],
  [/^(ed|edi|edit)$/, 'It has no terminal for an editor.'],
  [/^(tui|layout|new-ui|interpreter-exec)$/, 'It would take GDB away from varwalk.'],
];

type RunConsole = typeof inspectionMethods.runConsole;

export async function runConsole(
  engine: Engine,
  targets: Targets,
  installer: Installer,
  request: Input<RunConsole>,
): Promise<Output<RunConsole>> {
  const { gdb, control, inferiors, board } = engine;
  const typed = request.command.replace(/\r\n?/g, '\n').trim();
  const word = /^[\w-]*/.exec(typed)?.[0] ?? '';
  const remedy = ELSEWHERE.find(([pattern]) => pattern.test(word))?.[1];
  if (remedy)
    throw new VarwalkError('command_failed', `"${word}" is not available in the console. ${remedy}`);

  const moves = [RUNS, CONTINUES, STEPS].some((pattern) => pattern.test(word));
  // In the foreground GDB would read nothing until the program stopped.
  const text = moves && !typed.endsWith('&') ? `${typed} &` : typed;
  if (RUNS.test(word) && targets.current?.kind === 'launch') await targets.prepareRun(targets.current);
  if (/^[ar]?wa/.test(word)) await installer.chooseWatchpointKind();
  const place =
    request.threadId === undefined && request.frame === undefined ? new Options() : at(engine.place(request));
  const command = mi('-varwalk-console', place, text);
  const { threadId } = engine.place(request);
  control.expectMotion({ command, step: !RUNS.test(word) && !CONTINUES.test(word), threadId });
  if (moves && !control.moving) engine.suspensions.end();
  try {
    const { output, truncated } = await gdb.send(command, { loud: true });
    return { output, truncated };
  } catch (error) {
    const printed = error instanceof GdbError ? error.output.slice(-1000) : '';
    return refusal('command_failed', (said) => printed + said)(error);
  } finally {
    inferiors.symbolsVersion += 1;
    if (gdb.alive) {
      if (moves) control.suspendAgain();
      if (board.status.state === 'stopped') engine.valuesChanged();
      await control.refresh();
    }
  }
}
