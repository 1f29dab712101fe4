/** Hovers, watches and the debug console. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { isVarwalkError, messageOf, VarwalkError } from '../models/errors.js';
import type { Debuggee } from './debuggee.js';
import type { Call, Handlers } from './protocol/requests.js';
import type { Place } from './variables/location.js';

type Result = Dap.EvaluateResponse['body'];

/** cppdbg's prefix, and lldb-dap's. */
const COMMAND = /^\s*(-exec\s+|`)/;
const INPUT = /^\s*-input( |$)/;
/**
 * What is taken for a command with no prefix, if it is no expression. `d` and `k`, which delete all breakpoints
 * and kill the program, are more likely variables that are out of scope.
 */
const BARE_COMMAND = /^\s*([a-z][a-z-]{2,}|bt|up|p|x(?=\/))([\s/]|$)/;
const NO_SUCH_COMMAND = /Undefined command|Ambiguous command|not a valid command/;
/** Visual Studio's way to ask for hexadecimal. */
const HEX_SUFFIX = /,\s*[xh]\s*$/;

function text(result: string): Result {
  return { result: result.trimEnd(), variablesReference: 0 };
}

function runCommand(
  debuggee: Debuggee,
  command: string,
  { threadId, frame }: Place,
  call: Call,
): Promise<Result> {
  return debuggee.editor.inTurn(async () => {
    const { output, truncated } = await debuggee.session.debugger.runConsole(
      { command, threadId, frame },
      call,
    );
    debuggee.echo += output;
    return text(truncated ? `${output}\n[The rest is cut off.]` : output);
  });
}

async function evaluate(debuggee: Debuggee, args: Dap.EvaluateArguments, call: Call): Promise<Result> {
  const { context = 'watch', frameId, format } = args;
  const hex = format?.hex === true || HEX_SUFFIX.test(args.expression);
  const expression = args.expression.replace(HEX_SUFFIX, '').trim();
  const place = debuggee.place(frameId);
  const { value, ...rest } = await debuggee.variables.evaluate(expression, place, context, hex, call);
  return { result: value, ...rest };
}

async function obey(debuggee: Debuggee, args: Dap.EvaluateArguments, call: Call): Promise<Result> {
  const { session, status } = debuggee;
  const { expression: typed, frameId } = args;
  const running = status.state === 'running';
  const place = status.stop ? debuggee.place(frameId) : {};
  if (COMMAND.test(typed)) return runCommand(debuggee, typed.replace(COMMAND, ''), place, call);
  if (running || INPUT.test(typed)) {
    await session.debugger.writeTerminal({ text: `${typed.replace(INPUT, '')}\n` }, call);
    return text('');
  }
  if (typed.trim() === '') return text('');
  return evaluate(debuggee, args, call).catch(async (error) => {
    const isNoExpression = isVarwalkError(error, 'bad_expression') || isVarwalkError(error, 'wrong_state');
    if (!isNoExpression || !BARE_COMMAND.test(typed) || !session.can('console')) throw error;
    return runCommand(debuggee, typed, place, call).catch((refusal) => {
      throw NO_SUCH_COMMAND.test(messageOf(refusal)) ? error : refusal;
    });
  });
}

export function debugConsole(current: () => Debuggee): Pick<Handlers, 'evaluate' | 'completions'> {
  return {
    evaluate(args, call) {
      const debuggee = current();
      if (args.context === 'repl') return obey(debuggee, args, call);
      if (debuggee.status.state === 'running')
        throw new VarwalkError('wrong_state', 'The program is running.');
      return evaluate(debuggee, args, call);
    },

    async completions({ text: all, line, column, frameId }, call) {
      const debuggee = current();
      const { session, sources, status } = debuggee;
      const row = all.split('\n')[line === undefined ? 0 : sources.serverLine(line) - 1] ?? '';
      const before = row.slice(0, column - sources.firstColumn);
      const typed = before.replace(COMMAND, '');
      const isCommand = typed !== before;
      if (!isCommand && !status.stop) return { targets: [] };
      const { threadId, frame } = status.stop ? debuggee.place(frameId) : ({} as Place);
      const complete = async (console: boolean): Promise<string[]> =>
        (await session.debugger.complete({ text: typed, console, threadId, frame }, call)).items;
      const expressions = isCommand ? [] : await complete(false);
      const found = expressions.length > 0 ? expressions : await complete(true);
      // The server gives whole lines, and an editor replaces the last word.
      const { length } = /[\p{L}\p{N}_$]*$/u.exec(typed.slice(-200))?.[0] ?? '';
      const start = column - length;
      return {
        targets: found.map((whole) => ({ label: whole.slice(typed.length - length), start, length })),
      };
    },
  };
}
