/** The checks that every call of an interface's method passes, whichever dynmod answers it. */
import { VarwalkError } from '../../models/errors.js';
import type { Call, InterfaceDefinition } from '../../models/interface.js';
import type { SessionState, Status } from '../../models/status.js';

const WAYS_ON: Readonly<Record<SessionState, string>> = {
  idle: 'Choose a target with PUT S/target.',
  loaded: 'Start the program with the "run" action.',
  running: 'Pause the program, or wait for it to stop.',
  stopped: 'Use "continue", or "restart" for a launched program.',
  exited: 'Start the program again with the "run" action.',
  failed: 'Revive it with the "restart" action.',
};

function wayOn({ state, target }: Status): string {
  const cannotRun = target?.kind !== 'launch' && (state === 'exited' || target?.kind === 'core');
  return WAYS_ON[cannotRun && state !== 'failed' ? 'idle' : state];
}

export function wrongState(what: string, status: Status, states: readonly SessionState[]): VarwalkError {
  const why = status.failure ? ` ${status.failure}` : '';
  return new VarwalkError(
    'wrong_state',
    `The session is ${status.state}, and ${what} needs it ${states.join(' or ')}.${why} ${wayOn(status)}`,
  );
}

export function requireState(what: string, status: Status, states: readonly SessionState[]): void {
  if (!states.includes(status.state)) throw wrongState(what, status, states);
}

export function hasCapability(service: object, capability: string): boolean {
  return (service as { capabilities?: readonly string[] }).capabilities?.includes(capability) ?? false;
}

export function unsupported(definition: InterfaceDefinition, capability: string): VarwalkError {
  const ability = definition.capabilities?.[capability] ?? capability;
  return new VarwalkError(
    'unsupported',
    `The loaded ${definition.name} cannot ${ability}: its descriptor lacks the capability "${capability}". Use a dynmod that has it.`,
  );
}

export async function callMethod(
  definition: InterfaceDefinition,
  name: string,
  target: { service: object; status: Status },
  input: unknown,
  call: Call,
): Promise<unknown> {
  const { capability, needs, states } = definition.methods[name] ?? {};
  const handler: unknown = Reflect.get(target.service, name);
  if (typeof handler !== 'function' || (capability && !hasCapability(target.service, capability))) {
    throw unsupported(definition, capability ?? name);
  }
  for (const [needed, asked] of Object.entries(needs?.((input ?? {}) as never) ?? {})) {
    if (asked && !hasCapability(target.service, needed)) throw unsupported(definition, needed);
  }
  if (states) requireState(name, target.status, states);
  return handler.call(target.service, input, call);
}
