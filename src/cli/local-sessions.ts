/** Sessions that a command drives in its own process, through the same interfaces as any client. */
import { constants } from 'node:os';
import { describeLocation } from '../engine/debuggers/location.js';
import { callMethod } from '../engine/dynmods/calls.js';
import type { Catalogue } from '../engine/dynmods/catalogue.js';
import { openCatalogue } from '../engine/dynmods/discovery.js';
import { BUILTIN_DYNMODS } from '../engine/modules/builtin.js';
import { SessionRegistry } from '../engine/sessions/registry.js';
import type { Session } from '../engine/sessions/session.js';
import { createAjv, explainInvalid } from '../engine/validation.js';
import { DEFAULT_DYNMODS } from '../models/api/sessions.js';
import { isVarwalkError } from '../models/errors.js';
import type { Input, InterfaceDefinition, Output } from '../models/interface.js';
import type { Breakpoint, BreakpointRequest } from '../models/interfaces/debugger/breakpoints.js';
import { IDebugger } from '../models/interfaces/debugger/index.js';
import type { Settings } from '../server/settings.js';
import { ExitCode, Failure, misuse, warn } from './failure.js';
import { aborted, type Lifetime } from './lifetime.js';

/** The longest that a timer can run, which is more than three weeks. A command holds its session this long. */
const COMMAND_LEASE_SECONDS = Math.floor((2 ** 31 - 1) / 1000);

/** Calls an interface's methods by name. */
export type Calls<D extends InterfaceDefinition> = <N extends keyof D['methods'] & string>(
  name: N,
  input: Input<D['methods'][N]>,
) => Promise<Output<D['methods'][N]>>;
export type Debugger = Calls<typeof IDebugger>;

const ajv = createAjv();

/** A session with the default dynmods and an engine: GDB, or else that DAP adapter. `release` lets go of it. */
export async function openSession(
  sessions: SessionRegistry,
  adapter?: string,
): Promise<{ session: Session; release(): void }> {
  const dynmods = DEFAULT_DYNMODS.filter((name) => adapter === undefined || name !== 'gdbengine');
  const { session, ref } = await sessions.create(dynmods, COMMAND_LEASE_SECONDS);
  if (adapter !== undefined) await session.dynmods.load('dapengine', { adapter });
  return { session, release: () => session.references.release(ref.id) };
}

/** Checks each input as the method's route would. An answer that the route would stream is a `JsonStream`. */
export function callsOf<D extends InterfaceDefinition>(
  definition: D,
  session: Session,
  signal: AbortSignal,
): Calls<D> {
  return async (name, input) => {
    const { body, params } = definition.methods[name] ?? {};
    const fields = Object.entries(input as object).filter(([field]) => !params?.properties[field]);
    if (body && !ajv.validate(body, Object.fromEntries(fields))) {
      throw misuse(explainInvalid('The command line', ajv.errors));
    }
    const target = { service: session.dynmods.lookup(definition), status: session.status };
    return (await callMethod(definition, name, target, input, { signal })) as never;
  };
}

export function debuggerOf(session: Session, signal: AbortSignal): Debugger {
  return callsOf(IDebugger, session, signal);
}

/** A place that the program lacks may be in a shared library, and none is loaded before it runs. */
export async function breakAt(call: Debugger, request: BreakpointRequest): Promise<Breakpoint> {
  const breakpoint = await call('addBreakpoint', request).catch((error) => {
    if (!isVarwalkError(error, 'bad_location') || request.address) throw error;
    warn([`${describeLocation(request)} is not in the program itself. Waiting for a library that has it.`]);
    return call('addBreakpoint', { ...request, pending: true });
  });
  warn(breakpoint.warnings);
  const lines = breakpoint.locations.map(({ line }) => line);
  if (request.line !== undefined && lines[0] !== undefined && !lines.includes(request.line)) {
    warn([`${describeLocation(request)} has no code of its own, so the breakpoint is at line ${lines[0]}.`]);
  }
  return breakpoint;
}

/** For a command with no server. Its sessions end when `work` does, or at a signal. */
export async function withSessions<T>(
  settings: Settings,
  { log, stop }: Lifetime,
  work: (sessions: SessionRegistry, catalogue: Catalogue) => Promise<T>,
): Promise<T> {
  const catalogue = await openCatalogue(settings, BUILTIN_DYNMODS);
  const meter = { walkEnded(): void {}, commandEnded(): void {} };
  const sessions = new SessionRegistry({ settings, catalogue, log, meter });
  const interrupted = aborted(stop).then(() => {
    const number: number | undefined = constants.signals[stop.reason as NodeJS.Signals];
    throw new Failure('Interrupted.', number ? 128 + number : ExitCode.failed);
  });
  try {
    return await Promise.race([interrupted, work(sessions, catalogue)]);
  } finally {
    await sessions.close();
  }
}
