/** GDB's own command language. */
import { VarwalkError } from '../../../../models/errors.js';
import type { Input, Output } from '../../../../models/interface.js';
import type { inspectionMethods } from '../../../../models/interfaces/debugger/inspection.js';
import type { Installer } from '../breakpoints/installer.js';
import type { Engine } from '../engine.js';
import { refusal } from '../gdb/errors.js';
import { GdbError } from '../gdb/mi/connection.js';
import { at, mi } from '../gdb/mi/quote.js';
import type { Targets } from '../targets/targets.js';
import { LaunchSettings } from './launch-settings.js';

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
type Selection = Pick<Output<RunConsole>, 'threadId' | 'frame'>;

export class Console {
  /** Where the commands that name no place have left off, and at which stop. */
  #chosen: { rests: number; selection: Selection } | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly targets: Targets,
    private readonly installer: Installer,
  ) {}

  async run(request: Input<RunConsole>): Promise<Output<RunConsole>> {
    const { board, control } = this.engine;
    const typed = request.command.replace(/\r\n?/g, '\n').trim();
    const word = /^[\w-]*/.exec(typed)?.[0] ?? '';
    const remedy = ELSEWHERE.find(([pattern]) => pattern.test(word))?.[1];
    if (remedy)
      throw new VarwalkError('command_failed', `"${word}" is not available in the console. ${remedy}`);
    if (/^[ar]?wa/.test(word)) await this.installer.chooseWatchpointKind();
    if (RUNS.test(word)) {
      await this.#prepareRun(/[^&\s]/.test(typed.slice(word.length)));
      return this.#send(typed, word, {});
    }

    const { rests } = board;
    const wasMoving = control.moving;
    const placed = request.threadId !== undefined || request.frame !== undefined;
    const chosen = this.#chosen?.rests === rests && board.status.stop ? this.#chosen.selection : {};
    const settings = await LaunchSettings.note(this.engine.gdb, this.targets.current);
    const answer = await this.#send(typed, word, placed ? request : chosen).finally(() =>
      // A command of the user's own may have resumed in the foreground, and GDB then reads nothing.
      wasMoving || !control.moving ? settings.refuseChanges() : undefined,
    );
    if (!placed) this.#chosen = { rests, selection: { threadId: answer.threadId, frame: answer.frame } };
    return answer;
  }

  async #prepareRun(withArguments: boolean): Promise<void> {
    const target = this.targets.current;
    if (target?.kind === 'launch') await this.targets.prepareRun(target, withArguments);
  }

  async #send(typed: string, word: string, wanted: Selection): Promise<Output<RunConsole>> {
    const { engine } = this;
    const { gdb, control, inferiors, board } = engine;
    const moves = [RUNS, CONTINUES, STEPS].some((pattern) => pattern.test(word));
    // In the foreground GDB would read nothing until the program stopped.
    const text = moves && !typed.endsWith('&') ? `${typed} &` : typed;
    const place = engine.place(wanted);
    const command = mi('-varwalk-console', at(place), text);
    const step = !RUNS.test(word) && !CONTINUES.test(word);
    control.expectMotion({ command, step, threadId: place.threadId });
    if (moves && !control.moving) engine.suspensions.end();
    try {
      const { output, truncated, results } = await gdb.send(command, { loud: true, hearsStub: !moves });
      return { output, truncated, threadId: results.integer('thread'), frame: results.integer('frame') };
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
}
