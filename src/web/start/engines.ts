import {
  type CatalogueEntry,
  type Client,
  DEFAULT_DYNMODS,
  IDebugger,
  type Session,
} from '../../client/index.js';

/** A dynmod that offers IDebugger, with one of its presets. */
export interface Engine {
  readonly id: string;
  readonly label: string;
  readonly dynmod: string;
  readonly options?: Record<string, unknown>;
  readonly usable: boolean;
  readonly reason?: string;
}

const [DEFAULT_ENGINE, ...WALKERS] = DEFAULT_DYNMODS;

/** The default engine comes first. */
export function enginesIn(catalogue: readonly CatalogueEntry[]): Engine[] {
  const engines = catalogue
    .filter(({ interfaces }) => interfaces.includes(IDebugger.name))
    .flatMap(({ name, usable, reason, presets = [] }): Engine[] => {
      if (presets.length === 0) {
        return [{ id: name, label: name === DEFAULT_ENGINE ? 'GDB' : name, dynmod: name, usable, reason }];
      }
      return presets.map((preset) => ({ ...preset, id: `${name} ${preset.label}`, dynmod: name }));
    });
  return engines.sort((a, b) => Number(b.dynmod === DEFAULT_ENGINE) - Number(a.dynmod === DEFAULT_ENGINE));
}

export async function loadEngine(session: Session, { dynmod, options }: Engine): Promise<void> {
  await session.api.loadDynmod({ name: dynmod, options });
  for (const name of WALKERS) await session.api.loadDynmod({ name });
}

const probed = new Map<string, Record<string, boolean>>();

/**
 * Only a loaded dynmod has a descriptor, so any engine but the default is loaded once into a passing
 * session. Undefined means that nothing is to be hidden.
 */
export async function capabilitiesOf(
  client: Client,
  engine: Engine,
): Promise<Record<string, boolean> | undefined> {
  if (engine.dynmod === DEFAULT_ENGINE || probed.has(engine.id)) return probed.get(engine.id);
  const session = await client.createSession({ dynmods: [], ttlSeconds: 30 });
  try {
    const { dynmod: name, options } = engine;
    const { capabilities } = await session.api.loadInterface({ name, options, iface: IDebugger.name });
    probed.set(engine.id, capabilities);
    return capabilities;
  } finally {
    await session.release();
  }
}
