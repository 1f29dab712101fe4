import { IDebugger, type LoadedDynmod, type Session } from '../../client/index.js';

/** The loaded dynmod that offers an interface. */
export function dynmodWith(iface: string, dynmods: readonly LoadedDynmod[]): string | undefined {
  return dynmods.find(({ state, interfaces }) => state === 'ready' && interfaces.includes(iface))?.name;
}

/** The dynmod that offers IDebugger, and what it can do. */
export async function debuggerIn(
  session: Session,
  dynmods: readonly LoadedDynmod[],
): Promise<{ name: string; capabilities: Readonly<Record<string, boolean>> } | undefined> {
  const iface = IDebugger.name;
  const name = dynmodWith(iface, dynmods);
  return name
    ? { name, capabilities: (await session.api.getInterface({ name, iface })).capabilities }
    : undefined;
}
