/** DAP's five kinds of breakpoint, as the session's. */
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { isVarwalkError, quoted, VarwalkError } from '../../models/errors.js';
import type { BreakpointRequest } from '../../models/interfaces/debugger/breakpoints.js';
import type { Debuggee } from '../debuggee.js';
import { addressOf } from '../memory.js';
import type { Call, Handlers } from '../protocol/requests.js';
import type { Group, Wanted } from './table.js';

type Own = `set${'' | 'Function' | 'Instruction' | 'Data' | 'Exception'}Breakpoints` | 'dataBreakpointInfo';
type Watched = Pick<BreakpointRequest, 'watch' | 'threadId' | 'frame'>;

const ACCESS = { read: 'read', write: 'write', readWrite: 'access' } as const;

function narrowed(filter: string, label: string, example: string): Dap.ExceptionBreakpointsFilter {
  return {
    filter,
    label,
    supportsCondition: true,
    conditionDescription: `Only this one, such as ${example}`,
  };
}

/** Each is named as the kind of catchpoint that it makes. A crash or an uncaught exception stops without one. */
export const EXCEPTION_FILTERS: Dap.ExceptionBreakpointsFilter[] = [
  narrowed('throw', 'C++ exceptions: thrown', 'std::out_of_range'),
  narrowed('catch', 'C++ exceptions: caught', 'std::out_of_range'),
  narrowed('signal', 'Signals', 'SIGUSR1'),
  narrowed('syscall', 'System calls', 'openat'),
  { filter: 'fork', label: 'fork' },
  { filter: 'exec', label: 'exec' },
];

function watchedBy(dataId: string): Watched {
  try {
    const { watch, threadId, frame }: Watched = JSON.parse(dataId);
    if (watch !== undefined) return { watch, threadId, frame };
  } catch {
    // Reported below.
  }
  throw new VarwalkError(
    'invalid_request',
    `${quoted(String(dataId))} did not come from "dataBreakpointInfo".`,
  );
}

/** What to watch, and its name for the user. */
async function findWatched(
  debuggee: Debuggee,
  args: Dap.DataBreakpointInfoArguments,
  call: Call,
): Promise<[Watched, string]> {
  const { variablesReference, name, frameId, bytes, asAddress } = args;
  if (asAddress) {
    const [address, length] = [addressOf(name), bytes ?? 1];
    return [{ watch: `*(unsigned char (*)[${length}]) ${address}` }, `${length} bytes at ${address}`];
  }
  const { variables } = debuggee;
  const { threadId, frame, expression, storage } = await (variablesReference
    ? variables.find(variablesReference, name, call)
    : variables.locate(name, debuggee.place(frameId), call));
  // A variable is watched until its scope ends; what lies behind a pointer or an index, wherever those lead later.
  const byName = expression !== undefined && (/^[\w.]+$/.test(expression) || !variablesReference || !storage);
  if (!byName && !storage) throw new VarwalkError('bad_expression', `${quoted(name)} is not in memory.`);
  return [{ watch: byName ? expression : storage, threadId, frame }, expression ?? name];
}

export function breakpointRequests(current: () => Debuggee): Pick<Handlers, Own> {
  async function replace<T extends Omit<Wanted, 'place'>>(
    group: Group,
    list: readonly T[],
    placeOf: (one: T) => BreakpointRequest,
  ): Promise<{ breakpoints: Dap.Breakpoint[] }> {
    const { breakpoints, configuration } = current();
    if (configuration.noDebug) {
      return {
        breakpoints: list.map(() => ({ verified: false, message: 'The program runs without debugging.' })),
      };
    }
    const wanted = list.map((one) => {
      const { condition, hitCondition, logMessage } = one;
      return { place: placeOf(one), condition, hitCondition, logMessage };
    });
    return { breakpoints: await breakpoints.replace(group, wanted) };
  }

  return {
    setBreakpoints({
      source,
      lines = [],
      breakpoints = lines.map((line): Dap.SourceBreakpoint => ({ line })),
    }) {
      const { sources } = current();
      const file = sources.serverFile(source);
      return replace(`file ${file}`, breakpoints, ({ line }) => ({
        file,
        line: sources.serverLine(line),
        pending: true,
      }));
    },

    setFunctionBreakpoints: ({ breakpoints }) =>
      replace('function', breakpoints, ({ name }) => ({ function: name, pending: true })),

    setInstructionBreakpoints: ({ breakpoints }) =>
      replace('instruction', breakpoints, (one) => ({
        address: addressOf(one.instructionReference, one.offset),
      })),

    setDataBreakpoints: ({ breakpoints }) =>
      replace('data', breakpoints, ({ dataId, accessType = 'write' }) => ({
        ...watchedBy(dataId),
        access: ACCESS[accessType],
      })),

    setExceptionBreakpoints({ filters, filterOptions = [] }) {
      const asked = [
        ...filters.map((kind) => ({ kind, name: undefined })),
        ...filterOptions.map(({ filterId, condition }) => ({
          kind: filterId,
          name: condition?.trim() || undefined,
        })),
      ].map(({ kind, name }) => ({ catch: kind as BreakpointRequest['catch'], name, condition: undefined }));
      return replace('exception', asked, (place) => place);
    },

    async dataBreakpointInfo(args, call) {
      try {
        const [watched, description] = await findWatched(current(), args, call);
        return { dataId: JSON.stringify(watched), description, accessTypes: ['write', 'read', 'readWrite'] };
      } catch (error) {
        if (isVarwalkError(error, 'bad_expression')) return { dataId: null, description: error.message };
        throw error;
      }
    },
  };
}
