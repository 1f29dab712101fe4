import type { CatalogueEntry } from '../../models/api/dynmods.js';
import { messageOf, quoted, VarwalkError } from '../../models/errors.js';
import type { InterfaceDefinition } from '../../models/interface.js';
import { withDeadline } from '../deadline.js';
import type { EngineSettings } from '../settings.js';
import type { Dynmod, DynmodManifest } from './dynmod.js';

const PROBE_TIMEOUT_MS = 10_000;

type Verdict = Pick<CatalogueEntry, 'usable' | 'reason' | 'presets'>;

/** A dynmod that has been found but not run. */
export interface Listing {
  readonly manifest: DynmodManifest;
  /** The definition of each interface in the manifest. */
  readonly definitions: readonly InterfaceDefinition[];
  /** Why it cannot be loaded, with the remedy, if that is known already. */
  readonly problem?: string | undefined;
  import(): Promise<{ default: Dynmod<never> }>;
}

/** The dynmods that this server can load, by name. */
export class Catalogue {
  readonly #listings = new Map<string, Listing>();
  readonly #probes = new Map<Listing, Promise<Verdict>>();

  /** Of two listings with one name, the first stands. */
  constructor(
    listings: readonly Listing[],
    private readonly settings: EngineSettings,
  ) {
    for (const listing of listings) {
      if (!this.#listings.has(listing.manifest.name)) this.#listings.set(listing.manifest.name, listing);
    }
  }

  /** Every interface that a sound dynmod offers, once. */
  get definitions(): InterfaceDefinition[] {
    const all = this.#sound().flatMap((listing) => listing.definitions);
    return all.filter((one, at) => all.findIndex((other) => other.name === one.name) === at);
  }

  /** The names of the dynmods that offer an interface. */
  providersOf(name: string): string[] {
    return this.#sound()
      .filter(({ manifest }) => manifest.interfaces.includes(name))
      .map(({ manifest }) => manifest.name);
  }

  /** Throws unless it, and all that it needs, is known and sound. */
  require(name: string): Listing {
    const listing = this.#listings.get(name);
    if (!listing) {
      const known = [...this.#listings.keys()].join(', ');
      throw new VarwalkError(
        'dynmod_not_found',
        `There is no dynmod ${quoted(name)}. The catalogue has ${known}.`,
      );
    }
    const problem = this.#problemOf(listing, []);
    if (problem) throw new VarwalkError('dynmod_broken', `The dynmod ${name} cannot be loaded. ${problem}`);
    return listing;
  }

  list(): Promise<CatalogueEntry[]> {
    return Promise.all(
      [...this.#listings.values()].map(async (listing) => {
        const { name, version, summary, interfaces, needs, options } = listing.manifest;
        const about = { name, version, summary, interfaces: [...interfaces], needs: [...needs] };
        return { ...about, options: options && { ...options }, ...(await this.#probe(listing)) };
      }),
    );
  }

  isSound(name: string): boolean {
    const listing = this.#listings.get(name);
    return listing !== undefined && !this.#problemOf(listing, []);
  }

  /** A probe that hangs is waited for once. Until it ends, later listings get that verdict at once. */
  #probe(listing: Listing): Verdict | Promise<Verdict> {
    const reason = this.#problemOf(listing, []);
    if (reason) return { usable: false, reason };
    const pending = this.#probes.get(listing);
    if (pending) return pending;
    const probed = (async () => (await listing.import()).default.probe?.(this.settings))().finally(() =>
      this.#probes.delete(listing),
    );
    const timeoutMs = Math.min(PROBE_TIMEOUT_MS, this.settings.initTimeoutMs);
    const overdue = (): Error => new Error(`Its import or its probe did not end within ${timeoutMs} ms.`);
    const verdict = withDeadline(probed, timeoutMs, overdue).then(
      (result) => result ?? { usable: true },
      (error) => ({ usable: false, reason: messageOf(error) }),
    );
    this.#probes.set(listing, verdict);
    return verdict;
  }

  #sound(): Listing[] {
    return [...this.#listings.values()].filter((listing) => !this.#problemOf(listing, []));
  }

  #problemOf({ manifest, problem }: Listing, neededBy: readonly string[]): string | undefined {
    const chain = [...neededBy, manifest.name];
    if (neededBy.includes(manifest.name))
      return `Its needs are circular: ${chain.join(' needs ')}. Remove one.`;
    if (problem)
      return neededBy.length > 0 ? `It needs ${manifest.name}, which is broken. ${problem}` : problem;
    for (const name of manifest.needs) {
      const need = this.#listings.get(name);
      const found = need
        ? this.#problemOf(need, chain)
        : `${manifest.name} needs ${quoted(name)}, which is not installed. Put it on the dynmod path.`;
      if (found) return found;
    }
    return undefined;
  }
}
