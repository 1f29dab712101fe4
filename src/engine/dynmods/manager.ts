import type { LoadedDynmod } from '../../models/api/dynmods.js';
import { quoted, VarwalkError } from '../../models/errors.js';
import type { InterfaceDefinition, Service } from '../../models/interface.js';
import { request } from '../../models/schema.js';
import { createAjv, explainInvalid, QUICK_TO_COMPILE } from '../validation.js';
import type { Catalogue, Listing } from './catalogue.js';
import type { DynmodContext } from './dynmod.js';
import { Slot } from './slot.js';

/** The holder that stands for the session itself. */
const SESSION = 'session';
const NO_OPTIONS = request({});
const ajv = createAjv(QUICK_TO_COMPILE);

export interface FoundInterface {
  readonly dynmod: string;
  readonly definition: InterfaceDefinition;
  readonly service: object;
}

/** The dynmods of one session. The session holds a reference to each it loaded, and each to those it needs. */
export class DynmodManager {
  readonly #slots = new Map<string, Slot>();
  readonly #closing = new Set<Promise<void>>();
  readonly #context: Omit<DynmodContext, 'signal'>;
  #closed = false;

  constructor(
    private readonly catalogue: Catalogue,
    private readonly onChange: () => void,
    context: Omit<DynmodContext, 'signal' | 'lookup'>,
  ) {
    this.#context = { ...context, lookup: (definition) => this.lookup(definition) };
  }

  list(): LoadedDynmod[] {
    return [...this.#slots.values()].map((slot) => slot.info());
  }

  offers(name: string): boolean {
    return this.#providerOf(name) !== undefined;
  }

  /** Idempotent: a repeated call gives the first result, whatever its options. */
  async load(name: string, options: Record<string, unknown> = {}): Promise<LoadedDynmod> {
    if (this.#closed) throw new VarwalkError('session_not_found', 'The session has ended.');
    const listing = this.catalogue.require(name);
    if (!this.#slots.has(name)) {
      const validate = ajv.compile(listing.manifest.options ?? NO_OPTIONS);
      if (!validate(options)) {
        throw new VarwalkError(
          'invalid_request',
          explainInvalid(`The options object of ${name}`, validate.errors),
        );
      }
      this.#refuseSecondProviders(listing, new Map());
    }
    const slot = this.#hold(listing, SESSION, options);
    await slot.ready;
    return slot.info();
  }

  /** Loads a dynmod and gives one of its interfaces. Loads nothing if it has no such interface. */
  async loadInterface(
    name: string,
    iface: string,
    options?: Record<string, unknown>,
  ): Promise<FoundInterface> {
    definitionIn(this.catalogue.require(name), iface);
    await this.load(name, options);
    return this.interfaceOf(name, iface);
  }

  async unload(name: string): Promise<void> {
    const slot = this.#loaded(name);
    if (!slot.holders.has(SESSION)) {
      const users = [...slot.holders].join(' and ');
      throw new VarwalkError(
        'dynmod_in_use',
        `${name} is loaded only because ${users} needs it. Unload ${users}.`,
      );
    }
    await this.#release(slot, SESSION);
  }

  interfaceOf(name: string, iface: string): FoundInterface {
    const slot = this.#loaded(name);
    return { dynmod: name, definition: definitionIn(slot.listing, iface), service: serviceIn(slot, iface) };
  }

  /** The service of whichever loaded dynmod offers the interface. */
  lookup<D extends InterfaceDefinition>({ name }: D): Service<D> {
    const slot = this.#providerOf(name);
    if (slot) return serviceIn(slot, name) as Service<D>;
    const providers = this.catalogue.providersOf(name).join(' or ') || 'a dynmod that does';
    throw new VarwalkError(
      'interface_missing',
      `No loaded dynmod offers ${name}. Load ${providers} with PUT /v1/sessions/{id}/dynmods/{name}.`,
    );
  }

  /** Unloads everything, for good. */
  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all([...this.#slots.values()].map((slot) => this.#release(slot, SESSION)));
    await Promise.all(this.#closing);
  }

  #providerOf(iface: string): Slot | undefined {
    return [...this.#slots.values()].find(({ listing }) => listing.manifest.interfaces.includes(iface));
  }

  #loaded(name: string): Slot {
    const slot = this.#slots.get(name);
    if (slot) return slot;
    this.catalogue.require(name);
    throw new VarwalkError(
      'dynmod_not_loaded',
      `${name} is not loaded in this session. Load it with PUT /v1/sessions/{id}/dynmods/${name}.`,
    );
  }

  #refuseSecondProviders({ manifest }: Listing, coming: Map<string, string>): void {
    for (const iface of manifest.interfaces) {
      const other = this.#providerOf(iface)?.name ?? coming.get(iface) ?? manifest.name;
      if (other !== manifest.name) {
        throw new VarwalkError(
          'interface_taken',
          `${manifest.name} offers ${iface}, which ${other} already offers in this session. Unload ${other} first.`,
        );
      }
      coming.set(iface, manifest.name);
    }
    for (const need of manifest.needs) this.#refuseSecondProviders(this.catalogue.require(need), coming);
  }

  #hold(listing: Listing, holder: string, options: Record<string, unknown> = {}): Slot {
    const { name, needs } = listing.manifest;
    let slot = this.#slots.get(name);
    if (!slot) {
      const needed = needs.map((need) => this.#hold(this.catalogue.require(need), name).ready);
      // A predecessor must be gone before its successor starts.
      slot = new Slot(listing, this.#context, options, Promise.all([...needed, ...this.#closing]));
      this.#slots.set(name, slot);
      const changed = (): void => this.#changed();
      slot.ready.then(changed, changed);
    }
    slot.holders.add(holder);
    return slot;
  }

  async #release(slot: Slot, holder: string): Promise<void> {
    if (!slot.holders.delete(holder) || slot.holders.size > 0) return;
    this.#slots.delete(slot.name);
    const closing = slot.close().then(async () => {
      // If it has been loaded again meanwhile, its successor holds the same needs under the same name.
      const needs = this.#slots.has(slot.name) ? [] : slot.listing.manifest.needs;
      for (const need of needs) {
        const held = this.#slots.get(need);
        if (held) await this.#release(held, slot.name);
      }
    });
    this.#closing.add(closing);
    this.#changed();
    await closing;
    this.#closing.delete(closing);
  }

  #changed(): void {
    if (!this.#closed) this.onChange();
  }
}

function definitionIn({ manifest, definitions }: Listing, iface: string): InterfaceDefinition {
  const definition = definitions.find(({ name }) => name === iface);
  if (definition) return definition;
  throw new VarwalkError(
    'interface_not_found',
    `${manifest.name} has no interface ${quoted(iface)}. It offers ${manifest.interfaces.join(', ') || 'none'}.`,
  );
}

function serviceIn(slot: Slot, iface: string): object {
  if (slot.failure) {
    throw new VarwalkError(slot.failure.code, `${slot.failure.message} Unload it to try again.`);
  }
  const service = slot.instance?.services[iface];
  if (service) return service;
  throw new VarwalkError('wrong_state', `${slot.name} is still initialising. Wait for its load to answer.`);
}
